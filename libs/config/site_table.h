#pragma once

#include <filesystem>
#include <vector>

#include "config/section.h"

namespace pampero::config {

/// One map for each row of a table of sites, as if it had been written in YAML: keys in lower
/// case, empty cells left out, and numbers with a decimal point.
[[nodiscard]] std::vector<Node> read_site_table(const std::filesystem::path& path);

}  // namespace pampero::config
