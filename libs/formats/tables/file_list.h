#pragma once

#include <filesystem>
#include <vector>

namespace pampero::formats {

/// The files that a path stands for, in order of name: itself, those below it if it is a folder,
/// or those that match it if it has *, ? or [. Hidden files, half-written ones, indexes and notes
/// in a folder are left out. Empty when there are none.
[[nodiscard]] std::vector<std::filesystem::path> list_table_files(
    const std::filesystem::path& path);

}  // namespace pampero::formats
