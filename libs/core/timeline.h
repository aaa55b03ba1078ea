#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "core/time.h"

namespace pampero {

/// Values that each hold over a span of time. What is set later hides what was set before.
template <typename Value>
class Timeline {
 public:
  struct Piece {
    Duration length;
    Value value;
  };

  void set(Time from, Time to, Value value) {
    if (from >= to) return;
    auto after = at(to);
    changes_[to] = std::move(after);
    changes_.erase(changes_.lower_bound(from), changes_.find(to));
    changes_[from] = std::move(value);
  }

  /// What holds within [from, to), in order. A gap gives no piece.
  [[nodiscard]] std::vector<Piece> pieces(Time from, Time to) const {
    std::vector<Piece> found;
    for (Time time = from; time < to;) {
      const auto change = changes_.upper_bound(time);
      const Time until = change == changes_.end() ? to : std::min(to, change->first);
      if (auto value = at(time)) found.push_back({until - time, *std::move(value)});
      time = until;
    }
    return found;
  }

  [[nodiscard]] bool empty() const { return changes_.empty(); }
  /// These two need a timeline that is not empty.
  [[nodiscard]] Time start() const { return changes_.begin()->first; }
  [[nodiscard]] Time end() const { return changes_.rbegin()->first; }

 private:
  [[nodiscard]] std::optional<Value> at(Time time) const {
    const auto after = changes_.upper_bound(time);
    return after == changes_.begin() ? std::nullopt : std::prev(after)->second;
  }

  std::map<Time, std::optional<Value>> changes_;
};

}  // namespace pampero
