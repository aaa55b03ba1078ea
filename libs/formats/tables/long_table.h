#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/tables/column_choice.h"
#include "formats/tables/row_reader.h"
#include "formats/tables/time_layout.h"

/// A long table has a row for each inverter, turbine or site at each time.
namespace pampero::formats {

/// The columns that `where` and `sum_over` name.
class SeriesColumns {
 public:
  /// Throws InputError for a header that the file lacks.
  SeriesColumns(const Heading& heading, const TableOptions& options, std::string_view place);

  /// Those of `where`, in its order, and then those of `sum_over`.
  [[nodiscard]] std::span<const std::size_t> columns() const { return columns_; }
  /// Whether the current row has the cells that `where` asks for.
  [[nodiscard]] bool is_wanted(const RowReader& rows) const;
  /// Sets `where` and `device` from the current row.
  void label(const RowReader& rows, Readings& readings) const;

 private:
  std::vector<std::size_t> columns_;
  std::vector<std::string> wanted_;
};

/// The cells that `where` asks for, as `Readings::where` has them.
[[nodiscard]] std::vector<std::string> wanted_cells(const TableOptions& options);

/// What to tell a user whose file holds a series for each cell under `header`.
[[nodiscard]] std::string advice_on_series(std::string_view header);

/// Throws InputError if the first rows take turns among several devices. Their stamps may differ by
/// seconds, so that no two rows disagree. `unused` are the columns that nothing else takes.
void refuse_interleaved(const Heading& heading, std::span<const std::size_t> unused,
                        std::string_view place);

/// The header of the column, among `unused`, that best tells apart the rows that share a time.
[[nodiscard]] std::optional<std::string> find_series_header(RowReader rows,
                                                            const TimeLayout& layout,
                                                            const SeriesColumns& series,
                                                            std::span<const std::size_t> unused);

}  // namespace pampero::formats
