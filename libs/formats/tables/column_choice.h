#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formats/tables/options.h"
#include "formats/tables/readings.h"

namespace pampero::formats {

/// A file's columns, before any is chosen.
struct ColumnList {
  /// Of the header, "file:line".
  std::string place;
  /// Empty for a column that holds the time.
  std::vector<std::string> headers;
  /// As long as `headers`: the units that the file gives apart from them, or empty texts.
  std::vector<std::string> units;
  /// Whether the file has issue times, so that a "forecast" in a header is to be expected.
  bool has_runs = false;
};

/// The column that the user means by `wanted`: a header, in any case, or a number from 1. Throws
/// InputError if there is none, or several.
[[nodiscard]] std::size_t find_named_column(std::span<const std::string> headers,
                                            std::string_view wanted, std::string_view place,
                                            std::string_view option = "columns (--column)");

/// One column, with no values yet, for each variable that `options` names or a header shows.
/// Throws InputError when there is none, or when the file's main variable has several.
[[nodiscard]] std::vector<ReadColumn> choose_columns(const ColumnList& list, TableKind kind,
                                                     const TableOptions& options,
                                                     Findings& findings);

/// Whether a table of this kind keeps the variable.
[[nodiscard]] bool serves(TableKind kind, std::string_view variable);

}  // namespace pampero::formats
