#pragma once

#include <bitset>
#include <map>
#include <optional>
#include <tuple>

#include "formats/tables/row_reader.h"
#include "formats/tables/time_layout.h"

namespace pampero::formats {

/// Puts together the time of each row from the columns of a layout.
class RowTimes {
 public:
  /// `interval` is the user's word on how long a numbered period is.
  RowTimes(RowReader& rows, TimeLayout layout, std::optional<Duration> interval = {})
      : rows_(rows), layout_(std::move(layout)), period_(interval) {}

  /// Of the current row. Nothing if its cells are no time, as in a row of totals.
  [[nodiscard]] std::optional<TimeZone::Instants> read();

  /// By the clock, of the period that the current row states. Zero if its end is no time.
  [[nodiscard]] Duration length();

  /// The cells that `read` looks at, for a message.
  [[nodiscard]] std::string text() const;
  /// Whether the last date had a year of two digits.
  [[nodiscard]] bool short_year() const { return last_date_ && last_date_->short_year; }

 private:
  /// The numbers that one day's hours have in the file.
  struct NumberedDay {
    std::bitset<26> hours;
    /// The hour whose row comes before that of hour 25.
    int before_25 = 0;
  };

  [[nodiscard]] TimeZone::Instants locate(const Stamp& stamp);
  [[nodiscard]] std::optional<TimeZone::Instants> read_numbered(Stamp date, int number);
  void survey_numbers();
  [[nodiscard]] Duration period_length();
  [[nodiscard]] std::string_view start_of(std::size_t column) const;
  [[nodiscard]] std::optional<int> whole_number(const TimeLayout::Column& column) const;
  [[nodiscard]] std::optional<Stamp> read_date();
  [[nodiscard]] std::optional<Stamp> read_date_parts() const;
  [[nodiscard]] std::optional<Clock> read_time_of_day() const;
  [[nodiscard]] std::optional<TimeZone::Instants> read_lead();

  RowReader& rows_;
  TimeLayout layout_;
  /// With no clock. Spreadsheets often give the date only in a day's first row.
  std::optional<Stamp> last_date_;
  /// By year, month and day as they are written. Empty until it is needed.
  std::map<std::tuple<int, int, int>, NumberedDay> numbered_days_;
  int least_number_ = 1;
  int most_number_ = 0;
  std::optional<Duration> period_;
};

}  // namespace pampero::formats
