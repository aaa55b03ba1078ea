#include "quality/clock.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <tuple>
#include <vector>

#include "sun/position.h"

namespace pampero::quality {
namespace {

constexpr Duration kDay = std::chrono::days{1};

struct DayOffset {
  Time noon;
  double minutes = 0;
};

/// How long after the nearest solar noon `time` is.
double minutes_after_noon(Time time, const Location& location) {
  const sun::Direction sun = sun::ephemeris(time).direction;
  return 4 * std::remainder(location.longitude - degrees(std::atan2(sun.y, sun.x)), 360);
}

/// The time of day, from midnight UTC, around which the series' light is centred.
Duration brightest_time_of_day(std::span<const Time> times, std::span<const double> light) {
  double sine = 0;
  double cosine = 0;
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (!(light[row] > 0)) continue;
    sine += light[row] * std::sin(radians(15 * hour_of_day(times[row])));
    cosine += light[row] * std::cos(radians(15 * hour_of_day(times[row])));
  }
  return Duration{std::lround(degrees(std::atan2(sine, cosine)) / 15 * 3600)};
}

/// Halfway between the times by which a day has had the first and all but the last 1% of its
/// light. Nothing for a day with a gap, or whose dawn or dusk was not recorded.
std::optional<Time> middle_of_light(std::span<const Time> times, std::span<const double> light,
                                    Duration interval) {
  double peak = 0;
  for (const double value : light) peak = std::max(peak, value);
  // A sensor's offset at night is not light.
  const double floor = 0.02 * peak;
  const auto is_lit = [&](double value) { return value > floor; };
  const std::size_t first = std::ranges::find_if(light, is_lit) - light.begin();
  const std::size_t end = light.rend() - std::find_if(light.rbegin(), light.rend(), is_lit);
  if (first >= end) return std::nullopt;
  const auto is_edge = [&](std::size_t lit, std::size_t dark) {
    return light[lit] < 0.25 * peak || (dark < light.size() && !is_missing(light[dark]) &&
                                        std::chrono::abs(times[dark] - times[lit]) <= interval);
  };
  if (!is_edge(first, first - 1) || !is_edge(end - 1, end)) return std::nullopt;

  std::vector<double> sums{0};
  for (std::size_t row = first; row < end; ++row) {
    if (is_missing(light[row]) || (row > first && times[row] - times[row - 1] > interval * 3 / 2)) {
      return std::nullopt;
    }
    sums.push_back(sums.back() + std::max(light[row] - floor, 0.0));
  }
  const auto reached = [&](double share) {
    const std::size_t i = std::ranges::lower_bound(sums, share * sums.back()) - sums.begin();
    const double left = (sums[i] - share * sums.back()) / (sums[i] - sums[i - 1]);
    return times[first + i - 1] -
           Duration{std::lround(left * static_cast<double>(interval.count()))};
  };
  const Duration length = reached(0.99) - reached(0.01);
  if (length < std::chrono::hours{3}) return std::nullopt;
  return reached(0.01) + length / 2;
}

std::vector<DayOffset> daily_offsets(const Table& table, std::span<const double> light,
                                     const Location& location) {
  const std::span<const Time> times = table.time;
  const Duration midnight = brightest_time_of_day(times, light) - kDay / 2;
  std::vector<DayOffset> days;
  for (std::size_t begin = 0, end = 0; begin < times.size(); begin = end) {
    const Time next_day = floor_to(times[begin] - midnight, kDay) + midnight + kDay;
    end = std::ranges::lower_bound(times, next_day) - times.begin();
    if (const auto middle = middle_of_light(times.subspan(begin, end - begin),
                                            light.subspan(begin, end - begin), table.interval)) {
      days.push_back({*middle, minutes_after_noon(*middle, location)});
    }
  }
  return days;
}

double median_minutes(std::span<const DayOffset> days) {
  std::vector<double> minutes;
  for (const DayOffset& day : days) minutes.push_back(day.minutes);
  const auto middle = minutes.begin() + std::ssize(minutes) / 2;
  std::ranges::nth_element(minutes, middle);
  return *middle;
}

Duration to_five_minutes(double minutes) {
  return std::chrono::minutes{5 * std::lround(minutes / 5)};
}

/// The first day before and after which the offsets of two weeks differ by most of an hour.
std::optional<ClockFault> find_jump(std::span<const DayOffset> days) {
  constexpr std::size_t kWindow = 14;
  constexpr double kLeastJumpMinutes = 40;
  for (std::size_t i = kWindow; i + kWindow <= days.size(); ++i) {
    const auto both = days.subspan(i - kWindow, std::min(3 * kWindow, days.size() - i + kWindow));
    if (std::abs(median_minutes(both.subspan(kWindow, kWindow)) -
                 median_minutes(both.first(kWindow))) < kLeastJumpMinutes) {
      continue;
    }
    const double before = median_minutes(both.first(kWindow));
    const double after = median_minutes(both.last(kWindow));
    if (std::abs(after - before) < kLeastJumpMinutes) continue;
    // The change lies where the days stop being nearer the first offset than the second.
    double lean = 0;
    double most = 0;
    std::size_t change = 0;
    for (std::size_t k = 0; k + 1 < both.size(); ++k) {
      lean += std::abs(both[k].minutes - after) - std::abs(both[k].minutes - before);
      if (lean > most) std::tie(most, change) = std::pair(lean, k + 1);
    }
    return ClockFault{to_five_minutes(before), {{both[change].noon, to_five_minutes(after)}}};
  }
  return std::nullopt;
}

}  // namespace

std::optional<ClockFault> check_clock(const Table& measured, const Location& location) {
  constexpr std::size_t kLeastDays = 3;
  if (measured.interval <= Duration{0} || measured.interval > std::chrono::hours{1}) return {};
  const bool is_horizontal = measured.has("ghi");
  const auto light = measured.column(is_horizontal ? "ghi" : measured.has("gti") ? "gti" : "power");
  if (light.empty()) return std::nullopt;

  const std::vector<DayOffset> days = daily_offsets(measured, light, location);
  if (days.size() < kLeastDays) return std::nullopt;
  if (auto jump = find_jump(days)) return jump;
  const double minutes = median_minutes(days);
  if (std::abs(minutes) < (is_horizontal ? 20 : 35)) return std::nullopt;
  return ClockFault{to_five_minutes(minutes)};
}

}  // namespace pampero::quality
