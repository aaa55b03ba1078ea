#pragma once

#include <span>
#include <vector>

#include "core/table.h"
#include "formats/tables/readings.h"

/// A historian writes a row only when a value changes.
namespace pampero::formats {

/// Moves each value to the row that ends it, and returns how long each row then lasts. An empty
/// cell beside a filled one has not changed. Energy stays, since it is of the time before its row.
[[nodiscard]] std::vector<Duration> hold_until_next_row(Table& table, const Readings& file,
                                                        Findings& findings);

/// Those rows as means over the file's `interval`, or else over minutes.
[[nodiscard]] Table sample_held_rows(const Table& table, std::span<const Duration> lengths,
                                     const Readings& file, Findings& findings);

/// Warns of a table whose rows keep no spacing, and so cover little of its time.
void warn_of_irregular_rows(const Table& table, const Readings& file, Findings& findings);

}  // namespace pampero::formats
