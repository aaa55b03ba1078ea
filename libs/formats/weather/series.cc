#include "formats/weather/series.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/error.h"
#include "core/missing.h"
#include "formats/tables/weather_columns.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

/// Removes the first column whose variable is among `variables`, and returns it.
std::optional<ReadColumn> take_column(Readings& weather, std::string_view variables) {
  const auto found = std::ranges::find_if(weather.columns, [&](const ReadColumn& column) {
    return is_among(column.variable, variables);
  });
  if (found == weather.columns.end()) return std::nullopt;
  ReadColumn column = std::move(*found);
  weather.columns.erase(found);
  return column;
}

void keep_nearest_place(Readings& weather, const TableOptions& options, Findings& findings) {
  const auto north = take_column(weather, "other:latitude other:lat");
  const auto east = take_column(weather, "other:longitude other:lon");
  if (!north || !east) return;
  const auto place_of = [&](std::size_t row) {
    return std::pair(north->values[row], east->values[row]);
  };
  std::set<std::pair<double, double>> places;
  for (std::size_t row = 0; row < weather.time.size(); ++row) {
    if (std::abs(north->values[row]) <= 90 && std::abs(east->values[row]) <= 360) {
      places.insert(place_of(row));
    }
  }
  if (places.empty()) return;
  if (places.size() > 1 && !options.at) {
    throw InputError(fmt::format(
        "{}: it holds {} places; choose one with --at LAT,LON, or give the site a latitude and "
        "longitude",
        weather.file, places.size()));
  }
  const auto nearest = std::ranges::min(places, {}, [&](const auto& place) {
    return kilometres_between({place.first, place.second}, options.at.value_or(Location{}));
  });
  if (places.size() > 1) {
    weather = rows_where(weather, [&](std::size_t row) { return place_of(row) == nearest; });
  }
  weather.place = Location{nearest.first, std::remainder(nearest.second, 360)};
  warn_if_far(weather, options, findings);
}

}  // namespace

double kilometres_between(const Location& a, const Location& b) {
  constexpr double kKmPerDegree = 111.2;
  const double east = std::remainder(a.longitude - b.longitude, 360);
  return kKmPerDegree * std::hypot(a.latitude - b.latitude, east * std::cos(radians(b.latitude)));
}

void warn_if_far(const Readings& weather, const TableOptions& options, Findings& findings) {
  constexpr double kFarKm = 50;
  if (!weather.place || !options.at) return;
  if (const double away = kilometres_between(*weather.place, *options.at); away > kFarKm) {
    findings.warnings.push_back(fmt::format(
        "{}: it is for a place {:.0f} km away; check its coordinates", weather.file, away));
  }
}

Readings rows_where(const Readings& weather, const std::function<bool(std::size_t)>& is_kept) {
  Readings kept = weather;
  const auto thin = [&](auto& values) {
    std::size_t count = 0;
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (is_kept(row)) values[count++] = values[row];
    }
    values.resize(count);
  };
  thin(kept.time);
  thin(kept.issue_time);
  thin(kept.lengths);
  for (ReadColumn& column : kept.columns) thin(column.values);
  return kept;
}

std::vector<Readings> split_series(Readings weather, const TableOptions& options,
                                   Findings& findings) {
  const auto names = take_column(weather, kModelColumn);
  std::vector<Readings> series;
  for (std::size_t i = 0; names && i < names->labels.size(); ++i) {
    series.push_back(rows_where(
        weather, [&](std::size_t row) { return names->values[row] == static_cast<double>(i); }));
    series.back().model = names->labels[i];
  }
  if (series.empty()) series.push_back(std::move(weather));
  // Each model has a grid of its own.
  for (Readings& one : series) keep_nearest_place(one, options, findings);
  return series;
}

}  // namespace pampero::formats
