#include "weather/row_means.h"

#include <algorithm>
#include <map>

#include "sun/interval.h"

namespace pampero::weather {
namespace {

/// The sun's path is the same at every site, and a run's sites are looked at one after another.
const sun::Interval& remembered_interval(Time end, Duration length) {
  constexpr std::size_t kMostRemembered = 2048;
  thread_local std::map<std::pair<Time, Duration>, sun::Interval> known;
  if (known.size() > kMostRemembered) known.clear();
  return known.try_emplace({end, length}, end, length).first->second;
}

double clear_light(Time end, Duration length, const sun::Observer& observer, Light light) {
  const sun::Irradiance clear =
      sun::mean_sky(remembered_interval(end, length), observer, sun::Turbidity{}).clear;
  return light == Light::kDirectNormal ? clear.dni
         : light == Light::kDiffuse    ? clear.dhi
                                       : clear.ghi;
}

}  // namespace

std::vector<RunRows> rows_of_runs(const Table& runs) {
  std::vector<RunRows> all;
  for (std::size_t row = 0; row < runs.size(); ++row) {
    if (row == 0 ||
        (!runs.issue_time.empty() && runs.issue_time[row] != runs.issue_time[row - 1])) {
      all.push_back({row, row});
    }
    ++all.back().end;
  }
  return all;
}

std::vector<Duration> row_lengths(std::span<const Time> times, Duration alone) {
  constexpr Duration kLongestLastRow = std::chrono::hours{6};
  std::vector<Duration> lengths(times.size(), alone);
  const auto gap = [&](std::size_t row) { return times[row] - times[row - 1]; };
  for (std::size_t row = 1; row < times.size(); ++row) {
    lengths[row] = gap(row);
    if (row > 1 && gap(row) <= gap(row - 1)) continue;
    if (row + 1 < times.size()) {
      lengths[row] = std::min(gap(row), gap(row + 1));
    } else if (row > 1 && gap(row) > kLongestLastRow) {
      lengths[row] = gap(row - 1);
    }
  }
  if (times.size() > 1) lengths[0] = lengths[1];
  return lengths;
}

TopOfSky top_of_sky(Time end, Duration length, const Location& place) {
  thread_local Location last_place;
  thread_local sun::Direction up = sun::vertical(last_place);
  if (place.latitude != last_place.latitude || place.longitude != last_place.longitude) {
    up = sun::vertical(last_place = place);
  }
  const auto path = remembered_interval(end, length).path();
  const double share = sun::kSolarConstant / static_cast<double>(path.size());
  TopOfSky top;
  for (const sun::Ephemeris& moment : path) {
    const double cos_zenith = dot(moment.direction, up);
    if (cos_zenith <= 0) continue;
    top.normal += share * moment.orbital_factor;
    top.horizontal += share * moment.orbital_factor * cos_zenith;
  }
  return top;
}

Light light_named(std::string_view column) {
  return column == "dni"   ? Light::kDirectNormal
         : column == "dhi" ? Light::kDiffuse
                           : Light::kGlobal;
}

std::vector<double> means_of_instants(std::span<const Time> times, std::span<const double> instants,
                                      Light light, const std::optional<Location>& place) {
  // Below this much clear sky, in W/m², or above this share of it, the share tells nothing.
  constexpr double kTwilight = 10;
  constexpr double kLargestShare = 4;
  std::vector<double> means(instants.begin(), instants.end());
  if (times.size() < 2) return means;
  const std::vector<Duration> lengths = row_lengths(times, {});
  const sun::Observer observer(place.value_or(Location{}));
  double clear_before = 0;
  for (std::size_t row = 0; row < times.size(); ++row) {
    const bool has_start =
        row > 0 && times[row] - times[row - 1] == lengths[row] && !is_missing(instants[row - 1]);
    const double ends = instants[row] + (has_start ? instants[row - 1] : 0);
    means[row] = has_start ? ends / 2 : kMissing;
    if (!place) continue;
    const double clear_now = clear_light(times[row], {}, observer, light);
    const double clear_ends = clear_now + (has_start ? clear_before : 0);
    clear_before = clear_now;
    const double clear_mean = clear_light(times[row], lengths[row], observer, light);
    if (clear_ends > kTwilight && ends <= kLargestShare * clear_ends) {
      means[row] = ends / clear_ends * clear_mean;
    } else if (!has_start && clear_mean <= kTwilight) {
      means[row] = instants[row];
    }
  }
  return means;
}

std::vector<double> rates_of_gathered(std::span<const Time> times, std::span<const double> gathered,
                                      const Gathering& gathering) {
  constexpr Duration kLongestFirstRow = std::chrono::hours{6};
  const auto seconds = [](Duration length) { return static_cast<double>(length.count()); };
  std::vector<double> rates(times.size(), kMissing);
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (times[row] <= gathering.start) continue;
    Time from = gathering.start;
    if (gathering.cycle > Duration{0}) {
      from += (times[row] - gathering.start - Duration{1}) / gathering.cycle * gathering.cycle;
    }
    const auto sum = [&](std::size_t at) {
      return gathered[at] * (gathering.is_mean ? seconds(times[at] - from) : 1);
    };
    if (row > 0 && times[row - 1] > from) {
      rates[row] = (sum(row) - sum(row - 1)) / seconds(times[row] - times[row - 1]);
    } else if (row > 0 || times[row] - from <= kLongestFirstRow) {
      rates[row] = sum(row) / seconds(times[row] - from);
    }
  }
  return rates;
}

void totals_to_rows(Time start, std::span<const Time> times, std::span<double> values) {
  const std::vector<double> rates = rates_of_gathered(times, values, {start});
  for (std::size_t row = 0; row < values.size(); ++row) {
    const Duration length = times[row] - (row > 0 ? std::max(times[row - 1], start) : start);
    values[row] = std::max(rates[row], 0.0) * static_cast<double>(length.count());
  }
}

std::optional<std::size_t> rises_without_fall(std::span<const double> values) {
  constexpr double kRounding = 1e-3;
  std::size_t rises = 0;
  double highest = kMissing;
  for (const double value : values) {
    if (value < highest - kRounding * std::abs(highest)) return std::nullopt;
    if (value > highest) ++rises;
    if (value > highest || is_missing(highest)) highest = value;
  }
  return rises;
}

}  // namespace pampero::weather
