#include "formats/tables/row_times.h"

#include <absl/strings/ascii.h>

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
  if (layout_.clock) {
    const auto date_offset = stamp->clock ? stamp->clock->offset : std::nullopt;
    stamp->clock = read_time_of_day();
    if (!stamp->clock) return std::nullopt;
    if (!stamp->clock->offset) stamp->clock->offset = date_offset;
  }
  const std::size_t column = layout_.date ? *layout_.date : *layout_.year;
  const WallTime wall = rows_.wall_time(*stamp, column);
  Clock clock = stamp->clock.value_or(Clock{});
  if (layout_.zone && !clock.offset) {
    clock.zone = rows_.text(*layout_.zone);
    const bool is_unsigned = !clock.zone.empty() && absl::ascii_isdigit(clock.zone.front());
    clock.offset = read_utc_offset((is_unsigned ? "+" : "") + std::string(clock.zone));
  }
  if (!clock.offset) return rows_.zone_of(clock).instants(wall);
  const Time time{wall.time_since_epoch() - *clock.offset};
  return TimeZone::Instants{time, time};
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
