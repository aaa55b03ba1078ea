#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/missing.h"
#include "core/table.h"
#include "core/time.h"

namespace pampero::wind {

/// A farm's measurements at every step from `first` on, with kMissing in the gaps.
struct Readings {
  Time first;
  Duration step = std::chrono::hours{1};
  std::vector<double> power;
  std::vector<double> speed;  ///< As long as `power`.

  [[nodiscard]] std::size_t size() const { return power.size(); }
  [[nodiscard]] Time time(std::size_t index) const { return first + step * std::int64_t(index); }
  [[nodiscard]] std::optional<std::size_t> index(Time when) const;
  [[nodiscard]] double power_at(Time when) const;
  [[nodiscard]] double speed_at(Time when) const;

  /// The time of the newest power reading in [until - max_age, until].
  [[nodiscard]] std::optional<Time> newest_power(Time until, Duration max_age) const;

  /// How long the steps with a value last, together.
  [[nodiscard]] Duration span_of(std::span<const double> values) const;
};

/// From the `power` (MW) and `wind_speed` of a table whose times are multiples of `step`.
[[nodiscard]] Readings to_readings(const Table& table, Duration step, double capacity_mw);

}  // namespace pampero::wind
