#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/tables/column_choice.h"
#include "formats/tables/long_table.h"
#include "formats/tables/row_reader.h"

/// Units that a file states below its header: in a column, in the cells, or in a second header.
namespace pampero::formats {

/// For each column of values that has one, the column that holds its unit.
using UnitColumns = std::map<std::size_t, std::size_t>;

/// Gives `list` the units that its first rows show, and takes the columns of units out of it.
[[nodiscard]] UnitColumns find_units_in_rows(const RowReader& rows, const SeriesColumns& series,
                                             const TableOptions& options, ColumnList& list);

/// Reads each row's values in one unit for each column.
class RowUnits {
 public:
  RowUnits(RowReader& rows, const std::vector<ReadColumn>& columns, const UnitColumns& unit_columns,
           const TableOptions& options);

  /// Of the current row, for the column at `place` among `columns`. The first row sets its unit.
  [[nodiscard]] double read(std::size_t place, ReadColumn& column);

  /// For a row with no time. If it is a header or a row of units, they hold from here on, and the
  /// result is true. Fails if it moves the columns.
  bool take_heading(const std::vector<ReadColumn>& columns);

 private:
  struct Source {
    std::optional<std::size_t> unit_column;
    /// The user's unit overrides the file's.
    bool is_given = false;
    /// Of the first header, and of the last if that is another.
    Unit first;
    std::optional<Unit> later;
  };

  void follow_first_header();
  [[nodiscard]] const Unit& unit_named(std::string_view text, const ReadColumn& column);
  [[nodiscard]] double converted(double value, const Unit& from, ReadColumn& column) const;

  RowReader& rows_;
  const TableOptions& options_;
  std::vector<Source> sources_;
  std::map<std::string, Unit, std::less<>> known_;
  std::size_t headers_passed_ = 0;
};

}  // namespace pampero::formats
