#include "tests/support/files.h"

#include <cstdlib>
#include <fstream>
#include <iterator>

namespace pampero::testing {

Scratch::Scratch() {
  std::string pattern = std::filesystem::temp_directory_path() / "pampero-test-XXXXXX";
  require(mkdtemp(pattern.data()) != nullptr, "cannot make a temporary folder");
  path_ = pattern;
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path Scratch::write(const std::string& name, std::string_view bytes) const {
  auto file = path_ / name;
  std::filesystem::create_directories(file.parent_path());
  std::ofstream(file, std::ios::binary) << bytes;
  return file;
}

std::string read_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::filesystem::path shared_path(const std::string& name) {
  const char* source = std::getenv("PAMPERO_SOURCE");
  return std::filesystem::path(source != nullptr ? source : ".") / ".." / "shared" / name;
}

}  // namespace pampero::testing
