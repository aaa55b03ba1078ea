#include "sources/site_tables_night.h"

#include <algorithm>

#include "formats/tables/row_order.h"
#include "quality/clock.h"
#include "sun/position.h"

namespace pampero::sources {
namespace {

/// The sine of 6° below the horizon, where twilight ends.
constexpr double kDark = -0.105;

double sun_height(Time time, const Location& location) {
  return sun::position(time, location).cos_zenith;
}

}  // namespace

std::size_t complete_dawn_and_dusk(Table& measured, const Location& location, Duration step) {
  const Duration interval = measured.interval;
  if (interval <= Duration{0} || interval >= step || !measured.has("power")) return 0;
  Table dark{.interval = interval};
  const auto add_if_dark = [&](Time end) {
    if (sun_height(end - interval / 2, location) < 0) dark.time.push_back(end);
  };
  for (std::size_t row = 1; row < measured.size(); ++row) {
    const Time dusk = measured.time[row - 1];
    const Time dawn = measured.time[row];
    // One that wrote rows in the dark does not sleep, and has only failed.
    if (dawn - dusk < std::max(Duration{std::chrono::hours{3}}, 2 * step) ||
        sun_height(dusk - interval, location) < kDark || sun_height(dawn, location) < kDark) {
      continue;
    }
    for (Time end = dusk + interval; end <= ceil_to(dusk, step); end += interval) add_if_dark(end);
    for (Time end = dawn - interval; end > ceil_to(dawn, step) - step; end -= interval)
      add_if_dark(end);
  }
  const std::size_t added = dark.size();
  if (added == 0) return 0;
  dark.columns["power"].assign(added, 0);
  formats::append_rows(measured, std::move(dark));
  formats::sort_rows(measured);
  return added;
}

std::optional<NightPower> find_night_power(const Table& measured, const Location& location,
                                           double capacity_mw) {
  constexpr std::size_t kLeastRows = 3;
  const std::span<const double> power = measured.column("power");
  Table by_day{.time = measured.time, .interval = measured.interval};
  std::vector<double>& day_power = by_day.columns["power"] = {power.begin(), power.end()};
  NightPower night;
  std::size_t day_rows = 0;
  for (std::size_t row = 0; row < power.size(); ++row) {
    if (!(power[row] > 0.02 * capacity_mw)) continue;
    const Time end = measured.time[row];
    if (sun_height(end - measured.interval / 2, location) >= 0) {
      ++day_rows;
      continue;
    }
    day_power[row] = 0;
    if (std::max(sun_height(end - measured.interval, location), sun_height(end, location)) > kDark)
      continue;
    ++night.rows;
    night.most_mw = std::max(night.most_mw, power[row]);
  }
  if (night.rows < kLeastRows) return std::nullopt;
  night.clock_is_right = 2 * day_rows > night.rows && !quality::check_clock(by_day, location);
  return night;
}

}  // namespace pampero::sources
