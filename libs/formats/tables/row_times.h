#pragma once

#include <optional>

#include "formats/tables/row_reader.h"
#include "formats/tables/time_layout.h"

namespace pampero::formats {

/// Puts together the time of each row from the columns of a layout.
class RowTimes {
 public:
  RowTimes(RowReader& rows, TimeLayout layout) : rows_(rows), layout_(std::move(layout)) {}

  /// Of the current row. Nothing if its cells are no time, as in a row of totals.
  [[nodiscard]] std::optional<TimeZone::Instants> read();

  /// The cells that `read` looks at, for a message.
  [[nodiscard]] std::string text() const;
  /// Whether the last date had a year of two digits.
  [[nodiscard]] bool short_year() const { return last_date_ && last_date_->short_year; }

 private:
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
};

}  // namespace pampero::formats
