#pragma once

#include <map>
#include <vector>

#include "services/portfolio/group.h"
#include "store/transaction.h"

namespace pampero::portfolio_service {

/// Decides when a total is worked out, so that it is not redone for each member.
///
/// There is a slot for each member's issue time and each Tick. Its total depends only on each
/// member's newest forecast up to that time. A forecast that arrives makes the slots from its own
/// on due; they are published when the members that they wait for are in, when a later slot
/// opens, or at the next Tick. So the last total of a slot is the same in any order of arrival.
class Schedule {
 public:
  Schedule(const store::Transaction& store, const Group& group);
  void save(store::Transaction& store) const;

  /// Slots before this are closed, and forecasts that only they need can go.
  [[nodiscard]] Time oldest_open() const;

  /// These give the slots to publish now, oldest first. `time` is the first slot that the member's
  /// forecast counts in, `delayed` says that this is after its issue time, and `repeat` that it had
  /// one for that time already.
  [[nodiscard]] std::vector<Time> on_member(const config::Site& member, Time time, bool delayed,
                                            bool repeat);
  [[nodiscard]] std::vector<Time> on_tick(Time time);

 private:
  struct Slot {
    bool due = true;
    std::size_t stepping = 0;
    std::size_t weather_driven = 0;
  };

  /// How many of the members that step through `time` have not sent their forecast for it.
  [[nodiscard]] std::size_t awaited(Time time) const;
  [[nodiscard]] bool is_ready(Time time) const;
  [[nodiscard]] Time newest_member_slot() const;
  [[nodiscard]] std::vector<Time> take_due(Time until);

  const Group& group_;
  std::map<Time, Slot> slots_;
};

}  // namespace pampero::portfolio_service
