#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/time.h"
#include "formats/tables/heading.h"

namespace pampero::formats {

/// What a column's header and first cells say about it as a time.
class TimeCandidate {
 public:
  TimeCandidate(std::size_t column, std::string_view header, std::span<const TextRow> rows);

  [[nodiscard]] std::size_t column() const { return column_; }
  [[nodiscard]] std::string_view header() const { return header_; }

  /// Whether a word of the header, or all of it, is in `list`.
  [[nodiscard]] bool says(std::string_view list) const;
  /// Whether the header is in `list`, leaving aside what it says of the zone.
  [[nodiscard]] bool is_called(std::string_view list) const;
  [[nodiscard]] bool speaks_of_time() const;
  [[nodiscard]] bool is_issue() const;
  [[nodiscard]] bool is_start() const;
  [[nodiscard]] bool is_end() const;

  /// Whether `test` holds for most of the cells that are not empty, and there are such.
  template <typename Test>
  [[nodiscard]] bool mostly(Test test) const {
    int balance = 0;
    for (const TextRow& row : rows_) {
      if (!row.cell(column_).empty()) balance += test(row.cell(column_)) ? 2 : -1;
    }
    return balance > 0;
  }

  /// A bare number is a date only under a header that says so.
  [[nodiscard]] bool holds_dates() const;
  /// Spreadsheets add "00:00" to a plain date, which is no time of day.
  [[nodiscard]] bool has_time_of_day() const;
  [[nodiscard]] bool holds_clocks() const;
  [[nodiscard]] bool tells_zone() const;

  /// The length of the periods in the cells, if they are periods. "02:00-03:00" may also be a time
  /// with an offset, but then the next row gives another length.
  [[nodiscard]] std::optional<Duration> usual_period() const;

  /// Whether the headers say that this column ends the intervals that `start` starts.
  [[nodiscard]] bool is_named_end_of(const TimeCandidate& start) const;
  /// The same by the cells: each row ends where the one beside it starts.
  [[nodiscard]] bool is_evident_end_of(const TimeCandidate& start,
                                       std::span<const TextRow> rows) const;

  /// Whether the cells are the numbers of an hour or a period, up to `most`.
  [[nodiscard]] bool counts_to(int most) const;

 private:
  std::size_t column_;
  std::string_view header_;
  std::vector<std::string> words_;
  std::span<const TextRow> rows_;
};

}  // namespace pampero::formats
