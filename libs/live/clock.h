#pragma once

#include <chrono>
#include <optional>

#include "core/time.h"
#include "store/store.h"

namespace pampero::live {

/// Lives through a past or simulated day as if it were now.
struct Replay {
  Time from;
  /// The clock stops here.
  Time until = kDistantFuture;
  /// Seconds of the day for each real second.
  double speed = 1;
};

/// The time as the services see it: the wall clock, or a replay's.
class Clock {
 public:
  Clock() = default;
  /// The first process to start a replay notes in the store when it did. Any other, and any that
  /// is restarted, then shows the same time.
  Clock(const Replay& replay, store::Store& store);

  [[nodiscard]] Time now() const;
  [[nodiscard]] bool is_replay() const { return replay_.has_value(); }

  [[nodiscard]] std::optional<Time> replay_start() const {
    return replay_ ? std::optional(replay_->from) : std::nullopt;
  }

  /// How long `duration` on this clock really takes.
  [[nodiscard]] std::chrono::duration<double> real(Duration duration) const;

  /// Notes the replay's start again, in a store that has been emptied.
  void restore(store::Store& store) const;

 private:
  std::optional<Replay> replay_;
  std::chrono::sys_time<std::chrono::milliseconds> started_;
};

}  // namespace pampero::live
