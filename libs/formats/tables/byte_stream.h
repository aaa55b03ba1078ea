#pragma once

#include <filesystem>
#include <fstream>
#include <memory>
#include <string>
#include <string_view>

struct z_stream_s;

namespace pampero::formats {

/// A place in a text file, at a multiple of four bytes.
struct TextOffset {
  std::uint64_t byte = 0;
  /// How many lines end before it.
  std::size_t lines = 0;
};

/// A file that can be read more than once.
struct InputFile {
  std::filesystem::path path;
  /// The contents, for what is not on a disk; `path` then only names it in messages.
  std::shared_ptr<const std::string> bytes;
  /// The rows that start before this are not needed. A packed file gives them all the same.
  TextOffset rows_from;
};

/// Throws InputError for a file that is absent or too large. A pipe is read into memory.
[[nodiscard]] InputFile open_input(const std::filesystem::path& path);

/// The bytes of a file, unpacked if it is gzip.
class ByteStream {
 public:
  explicit ByteStream(InputFile file);

  /// The next piece, good until the next call; empty at the end.
  [[nodiscard]] std::string_view next();

  /// All that is left, up to kMostHeldBytes.
  [[nodiscard]] std::string rest();

  /// Jumps ahead; or returns false, if that place has been read or the file is packed.
  bool skip_to(std::uint64_t byte);

 private:
  struct EndInflate {
    void operator()(z_stream_s* stream) const;
  };

  [[nodiscard]] std::string_view read_packed();
  [[nodiscard]] std::string_view inflate_more();
  [[noreturn]] void fail(std::string_view problem) const;

  InputFile file_;
  std::ifstream stream_;
  std::string packed_;
  std::string unpacked_;
  std::string_view unread_;
  std::unique_ptr<z_stream_s, EndInflate> gzip_;
  bool inside_member_ = false;
  std::uint64_t packed_total_ = 0;
  std::uint64_t unpacked_total_ = 0;
};

}  // namespace pampero::formats
