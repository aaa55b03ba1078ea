#include "quality/checks.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "sun/interval.h"

namespace pampero::quality {
namespace {

constexpr double kMostPowerShare = 1.1;
constexpr double kNearNominalShare = 0.9;
/// No plant's inverters cut its power off below this share of its capacity.
constexpr double kLowestClipping = 0.6;
constexpr double kStuckToleranceMw = 0.01;
constexpr double kSensorOffset = 20;
/// The cosine of the zenith angle with the sun 10° high.
constexpr double kLowSun = 0.17365;

/// At the middle of each row's interval.
std::vector<double> cos_zeniths(const Table& table, const Location& location) {
  const sun::Observer observer(location);
  std::vector<double> cosines;
  cosines.reserve(table.size());
  for (const Time end : table.time) {
    cosines.push_back(observer.position(sun::ephemeris(end - table.interval / 2)).cos_zenith);
  }
  return cosines;
}

/// Judges what any power meter can be judged by.
Flags check_power(const Table& table, double capacity_mw) {
  const std::span<const double> power = table.column("power");
  const std::span<const double> setpoint = table.column("setpoint");
  Flags flags(power, table.size());
  for (std::size_t row = 0; row < power.size(); ++row) {
    const double share = power[row] / capacity_mw;
    if (share < -0.05 || share > kMostPowerShare) flags.raise(row, Flag::kOutOfRange);
    const double limit = setpoint.empty() ? kMissing : setpoint[row] / capacity_mw;
    if (limit < 0.99 && share >= 0.95 * limit - 0.002) flags.raise(row, Flag::kCurtailed);
  }
  return flags;
}

/// How many rows make a run of equal readings.
std::size_t rows_in_three_hours(const Table& table) {
  return std::max<std::size_t>(
      kStuckRun, table.interval > Duration{0} ? std::chrono::hours{3} / table.interval : 0);
}

/// Flags every `run` rows that follow each other, lie within `tolerance`, and are all `suspect`.
void flag_stuck(const Table& table, std::span<const double> values, std::size_t run,
                double tolerance, const std::function<bool(std::size_t)>& suspect, Flags& flags,
                Flag flag = Flag::kStuck) {
  std::size_t suspects = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (row > 0 && table.interval > Duration{0} &&
        table.time[row] - table.time[row - 1] > table.interval) {
      suspects = 0;
    }
    suspects = !is_missing(values[row]) && suspect(row) ? suspects + 1 : 0;
    if (suspects < run) continue;
    const std::size_t first = row + 1 - run;
    const auto [least, most] = std::ranges::minmax(values.subspan(first, run));
    if (most - least > tolerance) continue;
    for (std::size_t i = first; i <= row; ++i) flags.raise(i, flag);
  }
}

/// Least squares of y on x over a window that slides.
struct SlidingLine {
  void add(double x, double y, double weight) {
    n += weight;
    sx += weight * x;
    sy += weight * y;
    sxx += weight * x * x;
    sxy += weight * x * y;
    syy += weight * y * y;
  }

  [[nodiscard]] bool is_far(double x, double y, double deviations) const {
    const double spread = sxx - sx * sx / n;
    const double joint = sxy - sx * sy / n;
    const double slope = spread > 1e-6 * n ? joint / spread : 0;
    // The floor keeps rounding from making outliers of points on a perfect line.
    const double variance = std::max((syy - sy * sy / n - slope * joint) / (n - 2), 1e-8 * syy / n);
    const double residual = y - sy / n - slope * (x - sx / n);
    return variance > 0 && residual * residual > deviations * deviations * variance;
  }

  double n = 0, sx = 0, sy = 0, sxx = 0, sxy = 0, syy = 0;
};

}  // namespace

Flags check_pv_plant(const Table& measured, const Location& location, double capacity_mw) {
  const std::span<const double> power = measured.column("power");
  const std::vector<double> cos_zenith = cos_zeniths(measured, location);
  Flags flags = check_power(measured, capacity_mw);
  for (std::size_t row = 0; row < power.size(); ++row) {
    if (cos_zenith[row] > 0.3 && power[row] < 0.001 * capacity_mw) flags.raise(row, Flag::kOff);
  }
  const auto suspect = [&](std::size_t row) {
    return cos_zenith[row] >= kLowSun && power[row] < kLowestClipping * capacity_mw;
  };
  const double tolerance = std::min(kStuckToleranceMw, 1e-4 * capacity_mw);
  flag_stuck(measured, power, rows_in_three_hours(measured), tolerance, suspect, flags);
  return flags;
}

Flags check_wind_farm(const Table& measured, double capacity_mw) {
  const std::span<const double> power = measured.column("power");
  Flags flags = check_power(measured, capacity_mw);
  const auto is_idle = [&](std::size_t row) { return power[row] < 0.02 * capacity_mw; };
  const auto is_off = [&](std::size_t row) {
    const double speed = measured.at("wind_speed", row);
    return is_idle(row) && speed > 6 && speed < 20;
  };
  const auto suspect = [&](std::size_t row) {
    return !is_idle(row) && power[row] < kNearNominalShare * capacity_mw;
  };
  const double tolerance = std::min(kStuckToleranceMw, 1e-4 * capacity_mw);
  flag_stuck(measured, power, kStuckRun, tolerance, is_off, flags, Flag::kOff);
  flag_stuck(measured, power, kStuckRun, tolerance, suspect, flags);
  return flags;
}

Flags check_anemometer(const Table& measured) {
  const std::span<const double> speed = measured.column("wind_speed");
  Flags flags(speed, measured.size());
  for (std::size_t row = 0; row < speed.size(); ++row) {
    if (speed[row] < 0 || speed[row] > 75) flags.raise(row, Flag::kOutOfRange);
  }
  const auto suspect = [&](std::size_t row) { return speed[row] > 1; };
  flag_stuck(measured, speed, 2 * kStuckRun, 0, suspect, flags);
  return flags;
}

Flags check_pyranometer(const Table& measured, const Location& location, std::string_view column) {
  const std::span<const double> light = measured.column(column);
  const std::vector<double> cos_zenith = cos_zeniths(measured, location);
  // The sun climbs 15° an hour at most, so this bounds its height anywhere in the interval.
  const double climb = radians(15) * to_hours(measured.interval) / 2;
  Flags flags(light, measured.size());
  for (std::size_t row = 0; row < light.size(); ++row) {
    const double highest = std::clamp(cos_zenith[row] + climb, 0.0, 1.0);
    const double most =
        column == "ghi" ? 1.5 * sun::kSolarConstant * std::pow(highest, 1.2) + 100 : 1500;
    if (light[row] < -kSensorOffset || light[row] > most) flags.raise(row, Flag::kOutOfRange);
    // No cloud is as dark as a sensor that is disconnected, or under snow.
    if (cos_zenith[row] > 0.3 && light[row] < 2) flags.raise(row, Flag::kStuck);
  }
  const auto suspect = [&](std::size_t row) { return cos_zenith[row] >= kLowSun; };
  flag_stuck(measured, light, rows_in_three_hours(measured), 0, suspect, flags);
  return flags;
}

void flag_low_sun_and_too_clear(const Table& measured, const Location& location, Flags& flags) {
  const std::span<const double> ghi = measured.column("ghi");
  const std::vector<double> cos_zenith = cos_zeniths(measured, location);
  for (std::size_t row = 0; row < ghi.size(); ++row) {
    if (cos_zenith[row] < kLowSun) flags.raise(row, Flag::kLowSun);
    if (!flags.good(row) || measured.interval < std::chrono::hours{1}) continue;
    const auto sky = sun::mean_sky(measured.time[row], measured.interval, location);
    if (ghi[row] > 0.85 * sky.extraterrestrial) flags.raise(row, Flag::kTooClear);
  }
}

void flag_outliers(std::span<const double> gti, std::span<const double> power, Flags& flags) {
  constexpr double kHalfWindow = 50;
  constexpr double kLeastRows = 10;
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < std::min(gti.size(), power.size()); ++row) {
    // Night would crowd the lowest window, and shrink its deviation to nothing.
    if (flags.good(row) && gti[row] > 0 && !is_missing(power[row])) rows.push_back(row);
  }
  std::ranges::sort(rows, {}, [&](std::size_t row) { return gti[row]; });

  SlidingLine line;
  auto enters = rows.begin();
  auto leaves = rows.begin();
  for (const std::size_t row : rows) {
    for (; enters != rows.end() && gti[*enters] <= gti[row] + kHalfWindow; ++enters) {
      line.add(gti[*enters], power[*enters], 1);
    }
    for (; gti[*leaves] < gti[row] - kHalfWindow; ++leaves) {
      line.add(gti[*leaves], power[*leaves], -1);
    }
    if (line.n >= kLeastRows && line.is_far(gti[row], power[row], 3)) {
      flags.raise(row, Flag::kOutlier);
    }
  }
}

}  // namespace pampero::quality
