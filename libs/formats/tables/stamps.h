#pragma once

#include <optional>
#include <string_view>
#include <utility>

#include "formats/tables/options.h"
#include "formats/tables/time_zone.h"

namespace pampero::formats {

/// A time of day as it was written.
struct Clock {
  Duration since_midnight{0};  ///< Up to 24:00.
  /// From UTC, if the text gave one.
  std::optional<Duration> offset;
  /// The zone's name, if the text gave that instead. It points into the text.
  std::string_view zone;
};

/// A date, and perhaps a time, as they were written.
struct Stamp {
  int year = 0;
  /// Day and month; but when `order_known` is false, they may be the other way round.
  int day = 0;
  int month = 0;
  bool order_known = true;
  std::optional<Clock> clock;
  /// The year had two digits, and was taken to come last.
  bool short_year = false;

  /// Nothing if there is no such date in that order, or none between 1900 and 2200.
  [[nodiscard]] std::optional<WallTime> wall(DateOrder order) const;
};

/// Reads ISO 8601 and its compact forms, dates with the year last, month names in English, Spanish
/// and Portuguese, 12-hour clocks, Unix time, and a spreadsheet's count of days.
[[nodiscard]] std::optional<Stamp> read_stamp(std::string_view text);

/// Reads "15:00", "3:00:00 pm", "15h30", "1500 UTC" and "24:00".
[[nodiscard]] std::optional<Clock> read_clock(std::string_view text);

/// The number of an hour or a period of the day: "7", "HE07", "25:00", and the repeated "2*" or
/// "3B".
[[nodiscard]] std::optional<int> read_period_number(std::string_view text);

/// The clock in a time of day or in a whole stamp.
[[nodiscard]] std::optional<Clock> clock_in(std::string_view text);

/// From the time of day in one text until that in the other comes round, whatever their dates. To
/// the minute, as "00:00:00" to "00:14:59" is a quarter of an hour.
[[nodiscard]] std::optional<Duration> clock_difference(std::string_view from, std::string_view to);

/// The two halves of "start/end" or "start - end", or nothing.
[[nodiscard]] std::optional<std::pair<std::string_view, std::string_view>> split_period(
    std::string_view text);

}  // namespace pampero::formats
