#pragma once

#include <vector>

#include "formats/tables/readings.h"
#include "formats/tables/row_reader.h"
#include "formats/tables/time_layout.h"

namespace pampero::formats {

/// For tables that stand side by side, each with its own times. A chosen column whose own times
/// are not those of `layout` is left out, with a warning. Throws InputError if it is the main one,
/// or the user named it.
void leave_out_other_tables(const RowReader& rows, const TimeLayout& layout,
                            const TableOptions& options, std::vector<ReadColumn>& chosen,
                            Findings& findings);

}  // namespace pampero::formats
