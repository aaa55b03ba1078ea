#include "formats/output/output_file.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstring>

#include "core/error.h"

namespace pampero::formats {

OutputFile::OutputFile(std::filesystem::path path)
    : path_(std::move(path)), partial_(path_.string() + ".partial") {
  std::error_code reported_by_open;
  std::filesystem::create_directories(path_.parent_path(), reported_by_open);
  stream_.open(partial_, std::ios::binary);
  if (!stream_) {
    throw InputError(
        fmt::format("{}: cannot be written: {}", path_.string(), std::strerror(errno)));
  }
}

OutputFile::~OutputFile() {
  std::error_code gone_if_finished;
  std::filesystem::remove(partial_, gone_if_finished);
}

void OutputFile::write(std::string_view bytes) {
  constexpr std::size_t kMostHeld = 256 << 10;
  // The stream passes anything over a kilobyte straight to the system, a call for each.
  held_ += bytes;
  if (held_.size() < kMostHeld) return;
  stream_ << held_;
  held_.clear();
}

void OutputFile::finish() {
  stream_ << held_;
  stream_.close();
  if (!stream_) {
    throw Unavailable(fmt::format("{}: writing failed: {}", path_.string(), std::strerror(errno)));
  }
  std::filesystem::rename(partial_, path_);
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.finish();
}

}  // namespace pampero::formats
