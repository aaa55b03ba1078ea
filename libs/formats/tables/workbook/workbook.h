#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/tables/workbook/archive.h"
#include "formats/tables/workbook/cell_format.h"

namespace pampero::formats {

/// What the sheets of an .xlsx file share.
struct Workbook {
  Archive archive;
  bool from_1904 = false;
  /// By the number of a cell's style.
  std::vector<CellFormat> formats;
  /// The same: what a number's format shows beside it, for the styles that show something.
  std::map<std::size_t, std::string> literals;
  /// The shared strings, end to end.
  std::string strings;
  std::vector<std::uint32_t> string_ends;
};

/// As "B7" gives it: rows count from 1, like lines, and columns from 0.
struct CellPlace {
  std::uint32_t row = 0;
  std::uint32_t column = 0;
};

[[nodiscard]] std::optional<CellPlace> read_cell_place(std::string_view text);

/// Cells that are shown as one. Only the first holds the value.
struct MergedCells {
  CellPlace first;
  CellPlace last;
};

struct Sheet {
  std::shared_ptr<const Workbook> book;
  std::string name;
  std::string part;
  /// By first row.
  std::vector<MergedCells> merged;
};

/// The sheet of that name, in any case; or with no name, all that are not hidden. Throws InputError
/// for a name that no sheet has, and for an archive that is no .xlsx file or is over a limit.
[[nodiscard]] std::vector<Sheet> open_sheets(const InputFile& file, std::string_view name);

}  // namespace pampero::formats
