#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace pampero {

/// Every time in Pampero is UTC, to the second.
using Time = std::chrono::sys_seconds;
using Duration = std::chrono::seconds;

/// Before and after any real time, yet safe to add a duration to.
inline constexpr Time kDistantPast{Duration{-62'135'596'800}};
inline constexpr Time kDistantFuture{Duration{253'402'300'799}};

/// "2020-04-01T12:30:00Z".
[[nodiscard]] std::string format_time(Time time);

/// Reads an ISO 8601 time with "Z" or an offset (seconds optional), or a date as its UTC midnight.
[[nodiscard]] std::optional<Time> parse_time(std::string_view text);

/// In the largest unit that divides it: "90s", "10m", "4h", "7d".
[[nodiscard]] std::string format_duration(Duration duration);

/// Reads "30s", "10m", "10min", "1.5h", "7d" and sums such as "1h30m". A bare number is refused,
/// unless it is 0.
[[nodiscard]] std::optional<Duration> parse_duration(std::string_view text);

[[nodiscard]] constexpr std::int64_t to_seconds(Time time) {
  return time.time_since_epoch().count();
}
[[nodiscard]] constexpr Time from_seconds(std::int64_t seconds) { return Time{Duration{seconds}}; }

[[nodiscard]] constexpr double to_hours(Duration duration) {
  return static_cast<double>(duration.count()) / 3600;
}
[[nodiscard]] constexpr double to_minutes(Duration duration) {
  return static_cast<double>(duration.count()) / 60;
}

/// The latest multiple of `step` since 1970 that is not after `time`.
[[nodiscard]] constexpr Time floor_to(Time time, Duration step) {
  const Duration rest = time.time_since_epoch() % step;
  return time - (rest < Duration{0} ? rest + step : rest);
}

/// The earliest multiple of `step` since 1970 that is not before `time`.
[[nodiscard]] constexpr Time ceil_to(Time time, Duration step) {
  return floor_to(time + step - Duration{1}, step);
}

/// Days since 1 January 00:00, with their fraction.
[[nodiscard]] double day_of_year(Time time);

/// Hours since midnight UTC, with their fraction.
[[nodiscard]] double hour_of_day(Time time);

}  // namespace pampero
