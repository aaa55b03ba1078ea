#pragma once

#include <optional>

#include "core/location.h"
#include "core/table.h"

namespace pampero::quality {

/// How a series' stamps disagree with the sun. A positive offset means that they are too late.
struct ClockFault {
  Duration offset{0};
  /// Set when the offset differs between two parts of the series by about an hour, as it does when
  /// the clock follows daylight saving: the first day of the other offset, and that offset.
  struct Change {
    Time at;
    Duration offset{0};
  };
  std::optional<Change> change;
};

/// Compares the middle of each day's light with solar noon, using `ghi`, or else `gti` or `power`.
/// The middle lies halfway between the first and the last light, which neither clouds nor the
/// panels' azimuth move much. Nothing if the median offset is under 20 minutes (35 without `ghi`),
/// if there are under three whole days, or if the interval is over an hour.
[[nodiscard]] std::optional<ClockFault> check_clock(const Table& measured,
                                                    const Location& location);

}  // namespace pampero::quality
