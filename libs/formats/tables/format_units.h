#pragma once

#include "formats/tables/column_choice.h"
#include "formats/tables/heading.h"

namespace pampero::formats {

/// Gives the columns of a sheet that state no unit the one that their cells' format shows, as
/// `0.0 "kW"` does. Warns where the two differ.
void find_units_in_formats(const Heading& heading, const TableOptions& options, ColumnList& list,
                           Findings& findings);

}  // namespace pampero::formats
