#pragma once

#include "formats/tables/readings.h"
#include "formats/tables/row_reader.h"
#include "formats/tables/time_layout.h"

namespace pampero::formats {

/// Reads the rows below the header into `readings`, whose columns are already chosen.
void read_body(RowReader& rows, const TimeLayout& layout, Readings& readings, Findings& findings);

}  // namespace pampero::formats
