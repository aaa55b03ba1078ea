#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/table.h"

namespace pampero::formats {

/// The ends of the steps in which `rows` have a value of some column, and their means, `steps`,
/// have none.
[[nodiscard]] std::vector<Time> thin_steps(const Table& rows, const Table& steps);

/// The warning for those, which are at least one.
[[nodiscard]] std::string describe_thin_steps(std::string_view file, std::span<const Time> thin,
                                              Duration step);

}  // namespace pampero::formats
