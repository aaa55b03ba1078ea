#pragma once

#include <ostream>

#include "core/table.h"

namespace pampero::formats {

/// As CSV in the plain form, with ten significant digits and empty cells for missing values.
void write_table(const Table& table, std::ostream& out);

}  // namespace pampero::formats
