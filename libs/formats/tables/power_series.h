#pragma once

#include "core/table.h"
#include "formats/tables/readings.h"

namespace pampero::formats {

/// Looks at a table's `power` for what its file does not say. Warns if generation seems to be
/// counted as negative, and throws InputError if the unit changes by a thousand times part-way.
/// The options `sign` and `units` settle these.
void check_power_series(const Table& table, const Readings& file, const TableOptions& options,
                        Findings& findings);

/// Whether nearly all of the energy, over a dozen rows or more, is below zero.
[[nodiscard]] bool is_mostly_negative(std::span<const double> power);

}  // namespace pampero::formats
