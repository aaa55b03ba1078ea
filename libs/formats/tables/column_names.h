#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/tables/units.h"

namespace pampero::formats {

/// What a header says of its column.
struct ColumnMeaning {
  /// The plain name, or empty for a column that Pampero does not take.
  std::string variable;
  /// Every unit that the header names.
  std::vector<Unit> units;
  /// Above the ground, if it is stated.
  std::optional<int> height_m;
  /// "Forecast power" is not a measurement.
  bool is_forecast = false;
  /// "Lifetime energy" and "E-Today" are running totals.
  bool is_counter = false;
  /// Of two columns for one variable, the higher is the likelier.
  int fit = 0;

  /// The last of `units` that measures `quantity`.
  [[nodiscard]] std::optional<Unit> unit_of(Quantity quantity) const;
};

/// Knows the usual English, Spanish and Portuguese names and loggers' abbreviations. A header with
/// words that it does not know counts only if its unit bears it out, and one that speaks of
/// something else (a maximum, a module's temperature, reactive power) never does.
/// `unit_text` is the unit where the file gives it apart from the header.
[[nodiscard]] ColumnMeaning interpret_header(std::string_view header, std::string_view unit_text);

}  // namespace pampero::formats
