#include "formats/weather/bzip2.h"

#include <bzlib.h>
#include <fmt/core.h>

#include <span>

#include "core/error.h"
#include "formats/tables/limits.h"

namespace pampero::formats {
namespace {

bool starts_bzip2(std::string_view bytes) {
  return bytes.size() >= 10 && bytes.starts_with("BZh") &&
         (bytes.substr(4, 6) == "1AY&SY" || bytes.substr(4, 2) == "\x17r");
}

/// Appends the stream that `packed` starts with to `plain`, and returns how long it was.
std::size_t unpack_stream(std::span<char> packed, std::string& plain) {
  constexpr unsigned kPiece = 1 << 20;
  bz_stream stream{.next_in = packed.data(), .avail_in = static_cast<unsigned>(packed.size())};
  if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
  const std::unique_ptr<bz_stream, decltype(&BZ2_bzDecompressEnd)> end(&stream,
                                                                       BZ2_bzDecompressEnd);
  for (int status = BZ_OK; status != BZ_STREAM_END;) {
    plain.resize(plain.size() + kPiece);
    stream.next_out = plain.data() + plain.size() - kPiece;
    stream.avail_out = kPiece;
    status = BZ2_bzDecompress(&stream);
    plain.resize(plain.size() - stream.avail_out);
    if (status != BZ_STREAM_END && (status != BZ_OK || stream.avail_out > 0)) {
      throw InputError("the bzip2 data are damaged or cut short; download the file again");
    }
    if (plain.size() > kMostHeldBytes) {
      throw InputError(fmt::format("it unpacks past the limit of {} MiB; unpack it with bunzip2",
                                   kMostHeldBytes >> 20));
    }
  }
  return packed.size() - stream.avail_in;
}

}  // namespace

InputFile unpack_bzip2(InputFile file) {
  if (!starts_bzip2(ByteStream(file).next())) return file;
  std::string packed = ByteStream(file).rest();
  std::string plain;
  try {
    // Files that were joined with `cat` hold several streams.
    for (std::size_t done = 0; done < packed.size();) {
      done += unpack_stream(std::span(packed).subspan(done), plain);
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.path.string(), error.what()));
  }
  file.bytes = std::make_shared<const std::string>(std::move(plain));
  return file;
}

}  // namespace pampero::formats
