#pragma once

#include <string>

#include "config/section.h"

namespace pampero::config {

/// Parses YAML, with anchors and `<<` merges resolved. `name` is the file in places and errors.
[[nodiscard]] Node parse_yaml(const std::string& text, const std::string& name);

}  // namespace pampero::config
