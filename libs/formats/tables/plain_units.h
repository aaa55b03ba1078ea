#pragma once

#include "core/table.h"
#include "formats/tables/readings.h"

namespace pampero::formats {

/// Brings the sorted rows of `file` to the plain units, and makes its fillers missing. A number
/// such as 999.9 is a filler only where the variable cannot be that large.
void to_plain_units(Table& table, const Readings& file, Findings& findings);

}  // namespace pampero::formats
