#include "core/time.h"

#include <absl/strings/ascii.h>
#include <absl/time/time.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

namespace pampero {
namespace {

constexpr std::array<std::pair<std::string_view, std::int64_t>, 5> kDurationUnits{
    {{"d", 86'400}, {"h", 3'600}, {"m", 60}, {"s", 1}, {"min", 60}}};

std::chrono::year_month_day date_of(Time time) {
  return std::chrono::year_month_day{std::chrono::floor<std::chrono::days>(time)};
}

}  // namespace

std::string format_time(Time time) {
  const auto date = date_of(time);
  const std::chrono::hh_mm_ss clock{time - std::chrono::floor<std::chrono::days>(time)};
  const int year{date.year()};
  std::string text = year >= 1000 ? std::to_string(year) : fmt::format("{:04}", year);
  const auto append = [&](char before, std::int64_t number) {
    text.append(
        {before, static_cast<char>('0' + number / 10), static_cast<char>('0' + number % 10)});
  };
  append('-', unsigned{date.month()});
  append('-', unsigned{date.day()});
  append('T', clock.hours().count());
  append(':', clock.minutes().count());
  append(':', clock.seconds().count());
  return text += 'Z';
}

std::optional<Time> parse_time(std::string_view text) {
  const std::string copy(text);
  for (const char* pattern : {"%Y-%m-%d%ET%H:%M:%E*S%Ez", "%Y-%m-%d%ET%H:%M%Ez", "%Y-%m-%d"}) {
    absl::Time parsed;
    if (!absl::ParseTime(pattern, copy, &parsed, nullptr)) continue;
    const Time time = from_seconds(absl::ToUnixSeconds(parsed));
    if (time > kDistantPast && time < kDistantFuture) return time;
  }
  return std::nullopt;
}

std::string format_duration(Duration duration) {
  for (const auto& [name, seconds] : kDurationUnits) {
    if (duration.count() != 0 && duration.count() % seconds == 0) {
      return fmt::format("{}{}", duration.count() / seconds, name);
    }
  }
  return "0s";
}

std::optional<Duration> parse_duration(std::string_view text) {
  std::string compact;
  for (const char c : text) {
    if (c != ' ') compact += absl::ascii_tolower(c);
  }
  if (compact == "0") return Duration{0};
  if (compact.empty()) return std::nullopt;

  double total = 0;
  const char* const end = compact.data() + compact.size();
  for (const char* at = compact.data(); at != end;) {
    double count = 0;
    const auto [unit_begin, error] = std::from_chars(at, end, count, std::chars_format::fixed);
    if (error != std::errc{} || count < 0) return std::nullopt;
    at = std::find_if_not(unit_begin, end, absl::ascii_isalpha);
    const auto unit = std::ranges::find(kDurationUnits, std::string_view(unit_begin, at),
                                        [](const auto& known) { return known.first; });
    if (unit == kDurationUnits.end()) return std::nullopt;
    total += count * static_cast<double>(unit->second);
  }
  constexpr double kThousandYears = 1000 * 366 * 86'400.0;
  if (!(total < kThousandYears)) return std::nullopt;
  return Duration{std::llround(total)};
}

double day_of_year(Time time) {
  return to_hours(time - std::chrono::sys_days{date_of(time).year() / 1 / 1}) / 24;
}

double hour_of_day(Time time) {
  return to_hours(time - std::chrono::floor<std::chrono::days>(time));
}

}  // namespace pampero
