#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "config/section.h"

namespace pampero::config {

/// One map for each row of a table of sites, as if it had been written in YAML: keys in lower
/// case, empty cells left out, and numbers with a decimal point.
[[nodiscard]] std::vector<Node> read_site_table(const std::filesystem::path& path,
                                                const std::string& sheet = "");

/// Names, once, the columns that the finished sections of its rows had no use for.
void warn_of_own_columns(const std::filesystem::path& path, std::span<const Section> rows);

}  // namespace pampero::config
