#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>

#include "bus/bus.h"
#include "store/staging.h"

namespace pampero::live {

/// How far one member of a group has come in each of its partitions, kept in the store and
/// committed with what the messages did. A store that is restored, or has lost its last writes,
/// therefore says by itself where to go back to.
class Bookmarks {
 public:
  /// Is told that the store lacks what the group has handled since that time on the wall clock.
  using OnGap = std::function<void(Time since)>;

  /// With `recalls`, an emptied store sends the group back to its topics' start.
  Bookmarks(store::Store& store, std::string group, bool recalls)
      : store_(&store), group_(std::move(group)), recalls_(recalls) {}

  /// Lowers each of the group's places to the store's, after `on_gap` if any is lower.
  void resume(std::vector<bus::Place>& places, Time now, const OnGap& on_gap);

  /// False if the store has gone back since `resume`.
  [[nodiscard]] bool hold();

  /// Flushes what the messages at those places have staged, together with their marks.
  void commit(store::Staging& staging, std::span<const bus::Place> places, Time now);

 private:
  [[nodiscard]] std::string key_of(const std::string& partition) const;

  store::Store* store_;
  std::string group_;
  bool recalls_;
  std::map<std::string, std::int64_t> seen_;  ///< The offset that each key was last seen with.
};

}  // namespace pampero::live
