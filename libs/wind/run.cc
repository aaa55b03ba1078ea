#include "wind/run.h"

#include <absl/strings/numbers.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/location.h"

namespace pampero::wind {
namespace {

using weather::kLongestGap;
using weather::Samples;

struct Level {
  double height_m;
  std::span<const double> u;
  std::span<const double> v;

  [[nodiscard]] double speed(std::size_t row) const { return std::hypot(u[row], v[row]); }
};

/// The nearest to the hub first.
std::vector<Level> levels_of(const Table& table, double hub_height_m) {
  std::vector<Level> levels;
  for (const auto& [name, u] : table.columns) {
    double height_m = 0;
    if (!name.starts_with('u') || !absl::SimpleAtod(name.substr(1), &height_m)) continue;
    const auto v = table.column("v" + name.substr(1));
    if (height_m > 0 && std::isfinite(height_m) && !v.empty()) levels.push_back({height_m, u, v});
  }
  std::ranges::stable_sort(levels, {}, [&](const Level& level) {
    return std::abs(std::log(level.height_m / hub_height_m));
  });
  return levels;
}

struct RowWind {
  double speed = kMissing;
  double east = kMissing;
  double north = kMissing;
  double low_speed = kMissing;
  double veer = kMissing;
};

/// All of `levels` have a value in this row.
RowWind wind_of_levels(std::span<const Level> levels, std::size_t row, const Farm& farm) {
  constexpr double kCalm = 1e-3;
  if (levels.empty()) return {};
  const Level& near = levels[0];
  const double speed = near.speed(row);
  double exponent = farm.shear_exponent;
  if (levels.size() > 1 && levels[1].height_m != near.height_m) {
    // The bounds keep a calm at one height from giving a wild profile.
    exponent = std::clamp(std::log((speed + kCalm) / (levels[1].speed(row) + kCalm)) /
                              std::log(near.height_m / levels[1].height_m),
                          -0.2, 0.7);
  }
  RowWind wind{.speed = move_to_height(speed, near.height_m, farm.hub_height_m, exponent),
               .east = near.u[row] / (speed + kCalm),
               .north = near.v[row] / (speed + kCalm)};
  const Level& low = *std::ranges::min_element(levels, {}, &Level::height_m);
  wind.low_speed = low.speed(row);
  wind.veer = (low.u[row] * wind.north - low.v[row] * wind.east) / (wind.low_speed + kCalm);
  return wind;
}

RowWind wind_of_row(const Table& table, std::vector<Level> levels, std::size_t row,
                    const Farm& farm) {
  std::erase_if(levels,
                [&](const Level& level) { return is_missing(level.u[row] + level.v[row]); });
  RowWind wind = wind_of_levels(levels, row, farm);
  if (const double speed = table.at("wind_speed", row); !is_missing(speed)) wind.speed = speed;
  if (const double from = radians(table.at("wind_direction", row)); !is_missing(from)) {
    wind.east = -std::sin(from);
    wind.north = -std::cos(from);
  }
  return wind;
}

}  // namespace

std::optional<std::size_t> Run::index(Time when) const {
  if (size() == 0 || when < time(0) || when >= time(size())) return std::nullopt;
  return (when - time(0)) / step;
}

double Run::speed_at(Time when) const {
  const auto at = index(when);
  return at ? speed[*at] : kMissing;
}

void Run::follow(const Run& before) {
  earlier.resize(size());
  for (std::size_t i = 0; i < size(); ++i) earlier[i] = before.speed_at(time(i));
}

bool is_wind_or_air(std::string_view column) {
  double height_m = 0;
  const bool is_level = (column.starts_with('u') || column.starts_with('v')) &&
                        absl::SimpleAtod(std::string(column.substr(1)), &height_m);
  return is_level || column == "wind_speed" || column == "wind_direction" ||
         column == "temperature" || column == "pressure";
}

double move_to_height(double speed, double from_m, double to_m, double exponent) {
  return speed * std::pow(to_m / from_m, exponent);
}

Run prepare_run(const Table& table, const Farm& farm, Duration length) {
  constexpr std::array kSeries{&Run::speed, &Run::east,        &Run::north,   &Run::low_speed,
                               &Run::veer,  &Run::temperature, &Run::pressure};
  require(!table.issue_time.empty(), "a run has rows, and they have an issue time");
  Run run{.issue_time = table.issue_time.front(), .step = farm.step};
  const Time end = run.issue_time + length;
  const auto levels = levels_of(table, farm.hub_height_m);
  std::array<Samples, kSeries.size()> samples;
  for (std::size_t row = 0; row < table.size() && table.time[row] <= end + kLongestGap; ++row) {
    RowWind wind = wind_of_row(table, levels, row, farm);
    const double worst = wind.low_speed > kMostPlausibleSpeed ? wind.low_speed : wind.speed;
    if (worst < 0 || worst > kMostPlausibleSpeed) {
      run.implausible.push_back({table.time[row], worst});
      wind = {};
    }
    const std::array values{wind.speed,
                            wind.east,
                            wind.north,
                            wind.low_speed,
                            wind.veer,
                            table.at("temperature", row),
                            table.at("pressure", row)};
    for (std::size_t i = 0; i < values.size(); ++i) samples[i].add(table.time[row], values[i]);
  }

  std::size_t count = length / farm.step;
  while (count > 0 && is_missing(samples[0].over_step(run.time(count - 1), farm.step))) --count;
  for (std::size_t i = 0; i < kSeries.size(); ++i) {
    for (std::size_t at = 0; at < count; ++at) {
      (run.*kSeries[i]).push_back(samples[i].over_step(run.time(at), farm.step));
    }
  }
  for (const auto& [name, values] : table.columns) {
    if (!is_wind_or_air(name)) run.others[name] = weather::at_steps(table, name, run.steps());
  }
  return run;
}

}  // namespace pampero::wind
