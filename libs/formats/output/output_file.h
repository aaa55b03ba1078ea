#pragma once

#include <filesystem>
#include <fstream>
#include <future>
#include <string_view>

namespace pampero::formats {

/// A file that appears under its name only once it is whole, so that a failed run leaves no
/// half result that looks right. Missing folders are made.
class OutputFile {
 public:
  /// Throws InputError when the file cannot be made.
  explicit OutputFile(std::filesystem::path path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);

  /// Throws Unavailable when the disk did not take it all.
  void finish();

 private:
  void wait_for_writer();
  [[noreturn]] void fail(int cause) const;

  std::filesystem::path path_;
  std::filesystem::path partial_;
  std::ofstream stream_;
  std::string held_;
  /// A large file is written on another thread, while its next part is made.
  std::string being_written_;
  std::future<int> writer_;  ///< Gives its errno.
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace pampero::formats
