#include "formats/exports/day.h"

#include <fmt/core.h>

#include "core/error.h"
#include "formats/tables/encoding.h"

namespace pampero::formats {

std::chrono::year_month_day day_at(Time time, const TimeZone& zone) {
  return std::chrono::floor<std::chrono::days>(time + zone.offset(time));
}

std::pair<Time, Time> span_of_day(std::chrono::year_month_day day, const TimeZone& zone) {
  const std::chrono::local_days midnight{day};
  return {zone.instants(midnight).first, zone.instants(midnight + std::chrono::days{1}).first};
}

std::chrono::year_month_day to_day(std::string_view text) {
  const auto midnight = text.size() == 10 ? parse_time(text) : std::nullopt;
  if (!midnight)
    throw InputError(fmt::format("{} is not a day; write it as 2026-03-29", quote(text)));
  return std::chrono::floor<std::chrono::days>(*midnight);
}

std::chrono::year_month_day find_day(std::string_view text, Time now, const TimeZone& zone) {
  const auto today = day_at(now, zone);
  if (text == "today") return today;
  if (text == "tomorrow") return std::chrono::sys_days{today} + std::chrono::days{1};
  return to_day(text);
}

}  // namespace pampero::formats
