#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/tables/heading.h"
#include "formats/tables/options.h"

namespace pampero::formats {

/// Which columns of a table make up its times, and what their headers say about them.
struct TimeLayout {
  using Column = std::optional<std::size_t>;
  /// How a time of day is written when it is a bare number.
  enum class BareClock { kHours, kHoursAndMinutes, kShareOfDay };

  /// Whether the time of day is a count from midnight, which may go on through a change of clocks.
  enum class Numbering { kNone, kHours, kPeriods };

  /// A date, with or without its time of day. Otherwise `year` is set, or `issue_time` and `lead`.
  Column date;
  Column year, month, day, day_of_year;
  Column clock, minute, second;
  /// Where each row's interval ends, when the columns above say where it starts.
  Column end;
  /// A zone's name or an offset for each row.
  Column zone;
  Column issue_time;
  Column lead;
  Duration lead_unit = std::chrono::hours{1};

  BareClock bare_clock = BareClock::kHours;
  Numbering numbering = Numbering::kNone;
  /// The cells read "start - end".
  bool is_period = false;
  /// An offset or a zone after a period's end also holds for its start.
  bool zone_follows_period = false;
  std::optional<StampAt> stamp;
  std::optional<DateOrder> date_order;
  std::string zone_name;
  /// Of the issue times, which may be in UTC beside valid times that are local.
  std::string issue_zone_name;

  /// How many of the rows below the header come before the data, holding units or the like.
  std::size_t extra_header_rows = 0;
  /// False when only a header speaks for it, and no cell below is a time.
  bool is_borne_out = true;
  /// How many of its columns have a header that speaks of time.
  int named_columns = 0;

  [[nodiscard]] std::vector<std::size_t> columns() const;
};

/// Judges by the headers and by the cells below them. Nothing if the rows hold no times.
[[nodiscard]] std::optional<TimeLayout> find_time_layout(const TextRow& header,
                                                         std::span<const TextRow> below,
                                                         const TableOptions& options);

}  // namespace pampero::formats
