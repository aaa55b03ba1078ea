#pragma once

#include <chrono>
#include <string_view>
#include <utility>

#include "core/time.h"
#include "formats/tables/time_zone.h"

/// A market's days, which follow its zone's clock.
namespace pampero::formats {

[[nodiscard]] std::chrono::year_month_day day_at(Time time, const TimeZone& zone);

/// [from, to): 23, 24 or 25 hours.
[[nodiscard]] std::pair<Time, Time> span_of_day(std::chrono::year_month_day day,
                                                const TimeZone& zone);

/// Reads "2026-03-29", and throws InputError for anything else.
[[nodiscard]] std::chrono::year_month_day to_day(std::string_view text);
/// The same, and also "today" and "tomorrow", as they are at `now`.
[[nodiscard]] std::chrono::year_month_day find_day(std::string_view text, Time now,
                                                   const TimeZone& zone);

}  // namespace pampero::formats
