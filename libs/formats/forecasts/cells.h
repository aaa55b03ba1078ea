#pragma once

#include <string>
#include <string_view>

#include "core/missing.h"

namespace pampero::formats {

/// Appends a comma and the number to six significant digits, or nothing for one that is missing.
void append_number(std::string& row, double value);

/// "ghi" for the protobuf name "VARIABLE_GHI".
[[nodiscard]] std::string enum_word(std::string_view name);

}  // namespace pampero::formats
