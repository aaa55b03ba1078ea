#include "formats/output/output_file.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstring>

#include "core/error.h"

namespace pampero::formats {
namespace {

[[noreturn]] void refuse_path(const std::filesystem::path& path, int cause) {
  throw InputError(fmt::format("{}: cannot be written: {}", path.string(), std::strerror(cause)));
}

}  // namespace

OutputFile::OutputFile(std::filesystem::path path)
    : path_(std::move(path)), partial_(path_.string() + ".partial") {
  std::error_code reported_by_open;
  std::filesystem::create_directories(path_.parent_path(), reported_by_open);
  stream_.open(partial_, std::ios::binary);
  if (!stream_) refuse_path(path_, errno);
}

OutputFile::~OutputFile() {
  std::error_code gone_if_finished;
  std::filesystem::remove(partial_, gone_if_finished);
}

void OutputFile::write(std::string_view bytes) {
  constexpr std::size_t kMostHeld = 4 << 20;
  held_ += bytes;
  if (held_.size() < kMostHeld) return;
  wait_for_writer();
  std::swap(held_, being_written_);
  held_.clear();
  writer_ = std::async(std::launch::async, [this] {
    stream_ << being_written_;
    return errno;
  });
}

void OutputFile::wait_for_writer() {
  if (!writer_.valid()) return;
  const int cause = writer_.get();
  if (!stream_) fail(cause);
}

void OutputFile::fail(int cause) const {
  throw Unavailable(fmt::format("{}: writing failed: {}", path_.string(), std::strerror(cause)));
}

void OutputFile::finish() {
  wait_for_writer();
  stream_ << held_;
  stream_.close();
  if (!stream_) fail(errno);
  std::error_code error;
  std::filesystem::rename(partial_, path_, error);
  if (error) refuse_path(path_, error.value());
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.finish();
}

}  // namespace pampero::formats
