#include "formats/tables/row_times.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <cmath>

#include "formats/tables/numbers.h"

namespace pampero::formats {
namespace {

/// Hours and parts of dates are never in the thousands with a mark, so a mark is the decimal one.
std::optional<double> small_number(std::string_view cell) {
  const auto [with_point, with_comma] = read_number(cell);
  const double number = std::min(with_point.value_or(1e9), with_comma.value_or(1e9));
  if (number < 0 || number >= 1e6) return std::nullopt;
  return number;
}

std::optional<Clock> read_bare_clock(double number, TimeLayout::BareClock form) {
  double minutes = number * 60;
  if (form == TimeLayout::BareClock::kShareOfDay) minutes *= 24;
  if (form == TimeLayout::BareClock::kHoursAndMinutes) {
    if (std::fmod(number, 100) >= 60) return std::nullopt;
    minutes = std::floor(number / 100) * 60 + std::fmod(number, 100);
  }
  if (minutes > 24 * 60) return std::nullopt;
  return Clock{std::chrono::minutes{std::lround(minutes)}};
}

}  // namespace

std::optional<TimeZone::Instants> RowTimes::read() {
  if (layout_.lead) return read_lead();
  auto stamp = layout_.date ? read_date() : read_date_parts();
  if (!stamp) return std::nullopt;
  if (layout_.numbering != TimeLayout::Numbering::kNone) {
    if (const auto number = read_period_number(rows_.text(*layout_.clock)))
      return read_numbered(*stamp, *number);
    if (layout_.numbering == TimeLayout::Numbering::kPeriods) return std::nullopt;
  }
  if (layout_.clock) {
    const auto date_offset = stamp->clock ? stamp->clock->offset : std::nullopt;
    stamp->clock = read_time_of_day();
    if (!stamp->clock) return std::nullopt;
    if (!stamp->clock->offset) stamp->clock->offset = date_offset;
  }
  if (layout_.zone_follows_period && stamp->clock && !stamp->clock->offset &&
      stamp->clock->zone.empty()) {
    const auto period = split_period(rows_.text(layout_.clock ? *layout_.clock : *layout_.date));
    if (const auto end = period ? clock_in(period->second) : std::nullopt)
      stamp->clock = Clock{stamp->clock->since_midnight, end->offset, end->zone};
  }
  return locate(*stamp);
}

TimeZone::Instants RowTimes::locate(const Stamp& stamp) {
  const std::size_t column = layout_.date ? *layout_.date : *layout_.year;
  const WallTime wall = rows_.wall_time(stamp, column);
  Clock clock = stamp.clock.value_or(Clock{});
  if (layout_.zone && !clock.offset) {
    clock.zone = rows_.text(*layout_.zone);
    const bool is_unsigned = !clock.zone.empty() && absl::ascii_isdigit(clock.zone.front());
    clock.offset = read_utc_offset((is_unsigned ? "+" : "") + std::string(clock.zone));
  }
  if (!clock.offset) return rows_.zone_of(clock).instants(wall);
  const Time time{wall.time_since_epoch() - *clock.offset};
  return TimeZone::Instants{time, time};
}

std::optional<TimeZone::Instants> RowTimes::read_numbered(Stamp date, int number) {
  using std::chrono::hours;
  const auto offset = date.clock ? date.clock->offset : std::nullopt;
  const auto at_hour = [&](int hour) {
    date.clock = Clock{hours{hour}, offset};
    return locate(date);
  };
  const Time midnight = at_hour(0).first;
  const Duration day_length = at_hour(24).first - midnight;
  const auto after_midnight = [&](Duration elapsed) -> std::optional<TimeZone::Instants> {
    if (elapsed > day_length) return std::nullopt;
    return TimeZone::Instants{midnight + elapsed, midnight + elapsed};
  };
  if (layout_.numbering == TimeLayout::Numbering::kPeriods) {
    const Duration length = period_length();
    return after_midnight((number + 1 - least_number_) * length);
  }
  if (day_length != hours{24}) {
    survey_numbers();
    const auto& [seen, before_25] = numbered_days_[{date.year, date.month, date.day}];
    // Some markets call the repeated hour 25, and list it in its place.
    const bool is_25_a_repeat = seen[25] && before_25 >= 1 && before_25 <= 4;
    if (is_25_a_repeat && number == 25) return at_hour(before_25);
    const bool counts_on =
        day_length > hours{24}
            ? (seen[25] && !is_25_a_repeat) || (seen[0] && seen[24] && seen.count() == 25 &&
                                                !rows_.text(*layout_.clock).contains(':'))
            : seen[1] && seen[2] && seen[3] && seen[4] && !seen[24] &&
                  (!seen[0] || (seen[22] && !seen[23]));
    if (counts_on) return after_midnight(hours{number});
  }
  if (number > 24) return std::nullopt;
  return at_hour(number);
}

void RowTimes::survey_numbers() {
  if (!numbered_days_.empty()) return;
  RowReader all = rows_.reopened();
  RowTimes times(all, layout_);
  int last = 0;
  while (all.next()) {
    const auto date = layout_.date ? times.read_date() : times.read_date_parts();
    const auto number = read_period_number(all.text(*layout_.clock));
    if (!date || !number) continue;
    NumberedDay& day = numbered_days_[{date->year, date->month, date->day}];
    if (*number == 25 && !day.hours[25]) day.before_25 = last;
    if (*number <= 25) day.hours.set(*number);
    least_number_ = std::min(least_number_, *number);
    most_number_ = std::max(most_number_, *number);
    last = *number;
  }
}

Duration RowTimes::period_length() {
  survey_numbers();
  for (const int in_hour : {1, 2, 4, 6, 12}) {
    const int count = most_number_ + 1 - least_number_;
    if (!period_ && count % in_hour == 0 && count >= 23 * in_hour && count <= 25 * in_hour)
      period_ = Duration{3600 / in_hour};
  }
  if (period_) return *period_;
  rows_.fail(
      fmt::format("the periods under {} go up to {}, which does not show how long each is; "
                  "set interval (--interval)",
                  quote(rows_.heading().header.cell(*layout_.clock)), most_number_));
}

Duration RowTimes::length() {
  const std::size_t timed = layout_.clock ? *layout_.clock : *layout_.date;
  const auto period = layout_.end
                          ? std::optional(std::pair{rows_.text(timed), rows_.text(*layout_.end)})
                          : split_period(rows_.text(timed));
  if (!period) return Duration{0};
  const auto start = read_stamp(period->first);
  const auto end = read_stamp(period->second);
  if (start && end && (start->day != end->day || start->month != end->month)) {
    const Duration whole =
        rows_.wall_time(*end, layout_.end.value_or(timed)) - rows_.wall_time(*start, timed);
    if (whole > std::chrono::days{1}) return std::chrono::round<std::chrono::minutes>(whole);
  }
  return clock_difference(period->first, period->second).value_or(Duration{0});
}

std::string RowTimes::text() const {
  std::string all;
  for (const std::size_t column : layout_.columns()) {
    if (column != layout_.issue_time || layout_.lead) all.append(rows_.text(column)).append(" ");
  }
  return std::string(trim(all));
}

std::string_view RowTimes::start_of(std::size_t column) const {
  const auto period = layout_.is_period ? split_period(rows_.text(column)) : std::nullopt;
  return period ? period->first : rows_.text(column);
}

std::optional<int> RowTimes::whole_number(const TimeLayout::Column& column) const {
  if (!column) return 0;
  const auto number = small_number(rows_.text(*column));
  if (!number || *number != std::floor(*number)) return std::nullopt;
  return static_cast<int>(*number);
}

std::optional<Stamp> RowTimes::read_date() {
  const std::string_view cell = start_of(*layout_.date);
  if (cell.empty() && layout_.clock) return last_date_;
  const auto stamp = read_stamp(cell);
  if (stamp) {
    last_date_ = stamp;
    last_date_->clock.reset();
  }
  return stamp;
}

std::optional<Stamp> RowTimes::read_date_parts() const {
  const auto year = whole_number(layout_.year);
  const auto month = whole_number(layout_.month);
  const auto day = whole_number(layout_.day ? layout_.day : layout_.day_of_year);
  if (!year || !month || !day || *year > 9999) return std::nullopt;
  if (layout_.day) return Stamp{*year, *day, *month};
  const std::chrono::year_month_day date{std::chrono::sys_days{std::chrono::year{*year} / 1 / 1} +
                                         std::chrono::days{*day - 1}};
  if (int{date.year()} != *year) return std::nullopt;
  return Stamp{*year, static_cast<int>(unsigned{date.day()}),
               static_cast<int>(unsigned{date.month()})};
}

std::optional<Clock> RowTimes::read_time_of_day() const {
  const std::string_view cell = start_of(*layout_.clock);
  // "12.30" is half past twelve, as it is written in much of Europe; "12.5" is too.
  const bool is_dotted = layout_.bare_clock == TimeLayout::BareClock::kHours && cell.size() > 3 &&
                         cell[cell.size() - 3] == '.';
  const bool has_seconds =
      layout_.bare_clock == TimeLayout::BareClock::kHoursAndMinutes && cell.size() > 4;
  const auto number =
      is_dotted || has_seconds || cell.contains(':') ? std::nullopt : small_number(cell);
  auto clock = number ? read_bare_clock(*number, layout_.bare_clock) : read_clock(cell);
  const auto minute = whole_number(layout_.minute);
  const auto second = whole_number(layout_.second);
  if (!clock || !minute || !second || *minute > 60 || *second > 60) return std::nullopt;
  clock->since_midnight += Duration{*minute * 60 + *second};
  return clock;
}

std::optional<TimeZone::Instants> RowTimes::read_lead() {
  const std::string_view cell = rows_.text(*layout_.lead);
  auto lead = parse_duration(cell);
  if (const auto count = small_number(cell)) {
    lead = Duration{std::llround(*count * static_cast<double>(layout_.lead_unit.count()))};
  }
  if (!lead) return std::nullopt;
  const Time time = rows_.time(*layout_.issue_time) + *lead;
  return TimeZone::Instants{time, time};
}

}  // namespace pampero::formats
