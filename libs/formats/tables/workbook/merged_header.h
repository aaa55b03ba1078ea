#pragma once

#include <optional>
#include <span>

#include "formats/tables/heading.h"
#include "formats/tables/workbook/workbook.h"

/// Headers of two or three rows, which merged cells hold together:
///
///   | Time | Power           |
///   |      | Active | Limit  |
namespace pampero::formats {

/// Whether a cell of `rows[row]` is merged with one of the next row, so that it ends no header.
[[nodiscard]] bool is_merged_with_next(std::span<const TextRow> rows, std::size_t row,
                                       std::span<const MergedCells> merged);

/// `rows[row]` with the names that stand over its cells in front: "Time", "Power Active", "Power
/// Limit". Nothing if no row above belongs to it.
[[nodiscard]] std::optional<TextRow> with_names_above(std::span<const TextRow> rows,
                                                      std::size_t row,
                                                      std::span<const MergedCells> merged);

}  // namespace pampero::formats
