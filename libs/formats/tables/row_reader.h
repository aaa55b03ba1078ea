#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/tables/heading.h"
#include "formats/tables/options.h"
#include "formats/tables/records.h"
#include "formats/tables/stamps.h"

namespace pampero::formats {

/// Reads any table that Pampero takes, a row at a time and in constant memory. It finds the
/// encoding, the delimiter or the sheet, and the header. When a cell could be read in two ways
/// ("1.500", "03/04/2019") it looks through the file for one that settles it, and otherwise fails.
/// Every failure is an InputError that names the file, the line, the cause and the cure.
///
///   RowReader rows(path, {"site", "valid_time"});
///   const std::size_t valid_time = rows.need("valid_time");
///   while (rows.next()) use(rows.time(valid_time));
class RowReader {
 public:
  /// The header is the row that has most of `keys` (see `to_key`).
  RowReader(const std::filesystem::path& path, const std::vector<std::string_view>& keys,
            const TableOptions& options = {});
  RowReader(InputFile file, Heading heading, TableOptions options);

  /// A second reader, before the first row.
  [[nodiscard]] RowReader reopened() const { return {file_, heading_, options_}; }

  [[nodiscard]] const Heading& heading() const { return heading_; }
  /// The header's cells as keys: "Valid Time" is "valid_time".
  [[nodiscard]] const std::vector<std::string>& keys() const { return keys_; }
  /// Both fail if two columns have the key, and `need` also if none has.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view key) const;
  [[nodiscard]] std::size_t need(std::string_view key) const;

  /// Before the first row: lets "523,125" show a decimal comma, in a column that cannot be so
  /// large.
  void expect_at_most(std::size_t column, double most) { most_[column] = most; }

  /// Moves to the next row, past empty rows, comments and repeats of the header.
  bool next();
  /// How many repeats of the header have been passed.
  [[nodiscard]] std::size_t headers_passed() const { return headers_passed_; }

  /// Trimmed, and good until `next`. Empty past the row's end.
  [[nodiscard]] std::string_view text(std::size_t column) const {
    return column < records_.cells().size() ? records_.cells()[column] : std::string_view{};
  }
  /// kMissing for an empty cell, "NaN", "n/a" and the like. -9999 is returned as it is.
  [[nodiscard]] double number(std::size_t column) { return number(column, text(column)); }
  /// The same of `cell`, a part of the column's text.
  [[nodiscard]] double number(std::size_t column, std::string_view cell);
  [[nodiscard]] CellKind kind(std::size_t column) const { return records_.kind(column); }
  /// A time with an offset, or else in `zone_name` or in the zone of the options.
  [[nodiscard]] Time time(std::size_t column, std::string_view zone_name = {});
  /// What the clock showed, for a stamp that was read from `column`.
  [[nodiscard]] WallTime wall_time(const Stamp& stamp, std::size_t column);
  /// The zone that `clock` names, or else that of the options. Fails when there is neither.
  [[nodiscard]] const TimeZone& zone_of(const Clock& clock);

  [[nodiscard]] std::size_t line() const { return records_.line(); }
  /// "file:line".
  [[nodiscard]] std::string place() const;
  /// Whether the row was not UTF-8, and was taken as Windows-1252.
  [[nodiscard]] bool assumed_encoding() const { return records_.assumed_encoding(); }
  /// Whether the file ends within the row, as one that is still being written may.
  [[nodiscard]] bool cut_short() const;
  /// Throws InputError "file:line: problem".
  [[noreturn]] void fail(std::string_view problem) const;

 private:
  /// Which of two ways to write something a file's cells have shown.
  struct Evidence {
    bool first = false;
    bool second = false;
  };

  RowReader(const InputFile& file, const std::vector<std::string_view>& keys,
            const TableOptions& options);
  [[nodiscard]] Records open_body() const;
  [[nodiscard]] bool is_comment() const;
  [[noreturn]] void fail_at(std::size_t line, std::string_view problem) const;
  [[nodiscard]] char decimal_mark(std::size_t column, std::string_view cell);
  void survey_decimal_marks();
  void survey_date_order(std::size_t column);

  InputFile file_;
  Heading heading_;
  TableOptions options_;
  std::vector<std::string> keys_;
  Records records_;
  std::optional<TimeZone> zone_;
  std::optional<TimeZone> named_zone_;
  /// Points and commas: for each column, and last for the whole file. Empty until it is needed.
  std::vector<Evidence> decimal_marks_;
  std::map<std::size_t, double> most_;
  std::size_t headers_passed_ = 0;
  bool surveyed_dates_ = false;
};

}  // namespace pampero::formats
