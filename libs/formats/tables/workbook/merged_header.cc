#include "formats/tables/workbook/merged_header.h"

#include <algorithm>

#include "formats/tables/stamps.h"

namespace pampero::formats {
namespace {

/// As opposed to a title, which spans the table, or to "Plant:" and its name.
bool names_groups(const TextRow& upper, const TextRow& lower, std::span<const MergedCells> merged) {
  const auto is_filled = [](const std::string& cell) { return !cell.empty(); };
  const auto first = std::ranges::find_if(upper.cells, is_filled);
  if (upper.line + 1 != lower.line || first == upper.cells.end() || first->ends_with(':'))
    return false;
  const bool is_indented = first - upper.cells.begin() >
                           std::ranges::find_if(lower.cells, is_filled) - lower.cells.begin();
  return (is_indented || std::ranges::count_if(upper.cells, is_filled) > 1) &&
         std::ranges::any_of(merged, [&](const MergedCells& cells) {
           return cells.first.row <= upper.line && cells.last.row >= upper.line;
         });
}

/// Each cell that is merged sideways gets the text that is shown over it.
TextRow spread_sideways(TextRow row, std::size_t width, std::span<const MergedCells> merged) {
  row.cells.resize(std::max(width, row.cells.size()));
  for (const auto& [first, last] : merged) {
    if (first.row > row.line || last.row < row.line) continue;
    for (std::size_t column = first.column + 1; column <= last.column && column < width; ++column) {
      if (!row.cells[column].empty()) break;
      row.cells[column] = row.cells[first.column].substr(0, 200);
    }
  }
  return row;
}

}  // namespace

bool is_merged_with_next(std::span<const TextRow> rows, std::size_t row,
                         std::span<const MergedCells> merged) {
  return row + 1 < rows.size() && std::ranges::any_of(merged, [&](const MergedCells& cells) {
           return cells.first.row <= rows[row].line && cells.last.row >= rows[row + 1].line;
         });
}

std::optional<TextRow> with_names_above(std::span<const TextRow> rows, std::size_t row,
                                        std::span<const MergedCells> merged) {
  constexpr std::size_t kMostRowsAbove = 2;
  std::size_t top = row;
  while (top > 0 && row - top < kMostRowsAbove && names_groups(rows[top - 1], rows[top], merged))
    --top;
  const auto is_time = [](const std::string& cell) {
    return read_stamp(cell) || split_period(cell);
  };
  if (top == row || std::ranges::any_of(rows[row].cells, is_time)) return std::nullopt;

  TextRow header = rows[row];
  for (std::size_t above = row; above-- > top;) {
    const TextRow names = spread_sideways(rows[above], header.cells.size(), merged);
    header.cells.resize(names.cells.size());
    for (std::size_t column = 0; column < names.cells.size(); ++column) {
      std::string& cell = header.cells[column];
      const std::string& name = names.cells[column];
      if (!cell.starts_with(name)) cell.insert(0, cell.empty() ? name : name + " ");
    }
  }
  return header;
}

}  // namespace pampero::formats
