#include "formats/tables/wind_heights.h"

#include <algorithm>
#include <cmath>

namespace pampero::formats {
namespace {

using ColumnsByHeight = std::map<int, std::vector<double>>;

ColumnsByHeight take_by_height(Table& table, const std::string& variable) {
  ColumnsByHeight taken;
  const std::string prefix = variable + "@";
  for (auto column = table.columns.lower_bound(prefix);
       column != table.columns.end() && column->first.starts_with(prefix);
       column = table.columns.erase(column)) {
    taken[std::stoi(column->first.substr(prefix.size()))] = std::move(column->second);
  }
  return taken;
}

void add_components(Table& table, int height, std::span<const double> speed,
                    std::span<const double> direction) {
  std::vector<double> east(speed.size());
  std::vector<double> north(speed.size());
  for (std::size_t row = 0; row < speed.size(); ++row) {
    // A calm needs no direction, and a wind along one axis has nothing along the other.
    const auto part = [&](double share) {
      return speed[row] == 0 || std::abs(share) < 1e-12 ? 0 : -speed[row] * share;
    };
    east[row] = part(std::sin(radians(direction[row])));
    north[row] = part(std::cos(radians(direction[row])));
  }
  table.columns.try_emplace("u" + std::to_string(height), std::move(east));
  table.columns.try_emplace("v" + std::to_string(height), std::move(north));
}

/// Whether `wind_speed` only repeats the components of one height, as in what `convert` prints.
bool speed_repeats_components(const Table& table) {
  const std::span<const double> speed = table.column("wind_speed");
  return std::ranges::any_of(table.columns, [&](const auto& column) {
    const std::span<const double> north = table.column("v" + column.first.substr(1));
    if (!column.first.starts_with('u') || north.empty() || speed.empty()) return false;
    for (std::size_t row = 0; row < speed.size(); ++row) {
      if (is_missing(speed[row])) continue;
      if (!(std::abs(std::hypot(column.second[row], north[row]) - speed[row]) < 0.1)) return false;
    }
    return true;
  });
}

}  // namespace

void resolve_wind_heights(Table& table, TableKind kind, bool is_weather) {
  // A farm takes `wind_speed` to be at its hub.
  if (kind == TableKind::kWeather && speed_repeats_components(table))
    table.columns.erase("wind_speed");
  ColumnsByHeight speeds = take_by_height(table, "wind_speed");
  ColumnsByHeight directions = take_by_height(table, "wind_direction");
  if (kind == TableKind::kWeather && directions.empty() &&
      !table.columns.contains("wind_direction")) {
    // Only components carry a height to the farm. A constant direction teaches its models nothing.
    constexpr double kWesterly = 270;
    if (!speeds.empty()) directions[0].assign(table.size(), kWesterly);
  }
  const bool has_direction = !directions.empty() || table.columns.contains("wind_direction");
  if (!speeds.empty() && has_direction &&
      (kind == TableKind::kWeather || (kind == TableKind::kAny && is_weather))) {
    for (const auto& [height, speed] : speeds) {
      const auto nearest = std::ranges::min_element(
          directions, {}, [at = height](const auto& other) { return std::abs(other.first - at); });
      add_components(table, height, speed,
                     directions.empty() ? table.column("wind_direction") : nearest->second);
    }
    if (kind == TableKind::kWeather) return;
  }
  if (!speeds.empty()) table.columns.try_emplace("wind_speed", std::move(speeds.rbegin()->second));
  if (!directions.empty()) {
    table.columns.try_emplace("wind_direction", std::move(directions.rbegin()->second));
  }
}

}  // namespace pampero::formats
