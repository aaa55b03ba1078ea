#include "formats/tables/file_list.h"

#include <fmt/core.h>
#include <glob.h>

#include <algorithm>

#include "core/error.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

bool is_beside_the_data(const std::filesystem::path& path) {
  const std::string name = fold(path.filename().string());
  return name.starts_with('.') || name.starts_with("~$") || name.ends_with('~') ||
         is_among(fold(path.stem().string()), "readme leeme leiame license __macosx") ||
         is_among(fold(path.extension().string()),
                  ".tmp .part .partial .crdownload .bak .idx .index .md .pdf .yaml .yml .ini .db");
}

void add_table_files(const std::filesystem::path& path, std::vector<std::filesystem::path>& files) {
  std::error_code error;
  if (!std::filesystem::is_directory(path, error)) {
    files.push_back(path);
    return;
  }
  std::filesystem::recursive_directory_iterator entry(path, error);
  for (; !error && entry != end(entry); entry.increment(error)) {
    std::error_code vanished;
    if (is_beside_the_data(entry->path())) {
      entry.disable_recursion_pending();
    } else if (entry->is_regular_file(vanished)) {
      files.push_back(entry->path());
    }
  }
  if (error)
    throw InputError(fmt::format("{}: cannot list it: {}", path.string(), error.message()));
}

}  // namespace

std::vector<std::filesystem::path> list_table_files(const std::filesystem::path& path) {
  std::vector<std::filesystem::path> files;
  if (std::error_code error; std::filesystem::exists(path, error)) {
    add_table_files(path, files);
  } else {
    glob_t matches{};
    glob(path.c_str(), 0, nullptr, &matches);
    const std::vector<std::filesystem::path> found(matches.gl_pathv,
                                                   matches.gl_pathv + matches.gl_pathc);
    globfree(&matches);
    for (const auto& match : found) {
      if (!is_beside_the_data(match)) add_table_files(match, files);
    }
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace pampero::formats
