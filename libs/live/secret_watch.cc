#include "live/secret_watch.h"

#include <fstream>
#include <sstream>
#include <utility>

namespace pampero::live {
namespace {

std::string contents_or_nothing(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
}

}  // namespace

void SecretWatch::add(const std::filesystem::path& file) {
  std::error_code absent;
  if (!first_.contains(file) && std::filesystem::is_regular_file(file, absent)) {
    first_[file] = contents_or_nothing(file);
  }
}

std::optional<std::filesystem::path> SecretWatch::renewed(Instant now) {
  if (now < next_look_) return std::nullopt;
  next_look_ = now + std::chrono::seconds{1};
  Contents found;
  std::optional<std::filesystem::path> changed;
  bool is_whole = true;
  for (const auto& [file, first] : first_) {
    const std::string& text = found[file] = contents_or_nothing(file);
    if (text == first) continue;
    changed = file;
    is_whole = is_whole && !text.empty();
  }
  const bool has_settled = std::exchange(last_, found) == found;
  return is_whole && has_settled ? changed : std::nullopt;
}

}  // namespace pampero::live
