#pragma once

#include <span>

#include "core/table.h"
#include "formats/tables/readings.h"

namespace pampero::formats {

/// A number such as 999.9 is a filler only where the variable cannot be that large.
[[nodiscard]] bool is_filler(double written, double plain, const Unit& unit);

/// Brings the sorted rows of `file` to the plain units, and makes its fillers missing. `lengths` is
/// as in row_lengths.h.
void to_plain_units(Table& table, std::span<const Duration> lengths, const Readings& file,
                    const TableOptions& options, Findings& findings);

}  // namespace pampero::formats
