#pragma once

#include <chrono>
#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace pampero::live {

/// Notices when files that were read once, such as passwords and keys, have been renewed.
class SecretWatch {
 public:
  using Instant = std::chrono::steady_clock::time_point;

  /// Call it before the file is read for use, so that no renewal falls in between. What is not a
  /// regular file is passed over.
  void add(const std::filesystem::path& file);

  /// A file that has changed. It looks once a second, and answers only when two looks agree and
  /// every file has contents, so that a renewal is not taken up half done.
  [[nodiscard]] std::optional<std::filesystem::path> renewed(
      Instant now = std::chrono::steady_clock::now());

 private:
  using Contents = std::map<std::filesystem::path, std::string>;

  Contents first_;
  Contents last_;
  Instant next_look_;
};

}  // namespace pampero::live
