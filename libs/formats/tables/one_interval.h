#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/table.h"
#include "formats/tables/options.h"

namespace pampero::formats {

/// A series in plain units, stamped at the ends of its rows. `lengths` is as in row_lengths.h.
struct UnevenTable {
  Table table;
  std::vector<Duration> lengths;
};

/// Brings all to one interval, and says what that cost.
///
/// Measurements go to the longest, since a row that is spread tells its first parts their own
/// future. Given the `step` that they are wanted at, rows longer than that are left out, and the
/// others lose no detail. What is known ahead, such as clear sky, goes to the shortest.
void level_intervals(std::span<UnevenTable> parts, std::optional<Duration> step,
                     std::string_view where, Findings& findings);

}  // namespace pampero::formats
