#pragma once

#include <ostream>
#include <span>
#include <string>

#include "core/table.h"

namespace pampero::formats {

/// As CSV in the plain form, with ten significant digits and empty cells for missing values.
/// `models` is empty, or holds each row's cell for a last column, `model`.
void write_table(const Table& table, std::ostream& out, std::span<const std::string> models = {});

}  // namespace pampero::formats
