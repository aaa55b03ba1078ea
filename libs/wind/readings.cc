#include "wind/readings.h"

#include <algorithm>

namespace pampero::wind {

std::optional<std::size_t> Readings::index(Time when) const {
  if (when < first || when >= time(size())) return std::nullopt;
  return (when - first) / step;
}

double Readings::power_at(Time when) const {
  const auto at = index(when);
  return at ? power[*at] : kMissing;
}

double Readings::speed_at(Time when) const {
  const auto at = index(when);
  return at ? speed[*at] : kMissing;
}

std::optional<Time> Readings::newest_power(Time until, Duration max_age) const {
  for (Time when = floor_to(until, step); when >= until - max_age; when -= step) {
    if (!is_missing(power_at(when))) return when;
  }
  return std::nullopt;
}

Duration Readings::span_of(std::span<const double> values) const {
  return step * (std::ssize(values) - std::ranges::count_if(values, is_missing));
}

Readings to_readings(const Table& table, Duration step, double capacity_mw) {
  Readings readings{.step = step};
  if (table.empty()) return readings;
  readings.first = floor_to(table.time.front(), step);
  readings.power.assign((table.time.back() - readings.first) / step + 1, kMissing);
  readings.speed = readings.power;
  for (std::size_t row = 0; row < table.size(); ++row) {
    const std::size_t at = *readings.index(table.time[row]);
    readings.power[at] = std::clamp(table.at("power", row) / capacity_mw, 0.0, 1.0);
    readings.speed[at] = table.at("wind_speed", row);
  }
  return readings;
}

}  // namespace pampero::wind
