#include "formats/tables/byte_stream.h"

#define ZLIB_CONST
#include <fmt/core.h>
#include <zlib.h>

#include <utility>

#include "core/error.h"
#include "formats/tables/limits.h"

namespace pampero::formats {
namespace {

constexpr std::size_t kPieceBytes = std::size_t{64} << 10;

}  // namespace

InputFile open_input(const std::filesystem::path& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (!exists(status)) throw InputError(fmt::format("{}: there is no such file", path.string()));
  if (is_directory(status)) {
    throw InputError(fmt::format("{}: this is a folder; name a file in it", path.string()));
  }
  if (!is_regular_file(status)) {
    return {path, std::make_shared<const std::string>(ByteStream({path}).rest())};
  }
  if (const auto size = std::filesystem::file_size(path, error); !error && size > kMostFileBytes) {
    throw InputError(fmt::format("{}: the file is over the limit of {} GiB; split it",
                                 path.string(), kMostFileBytes >> 30));
  }
  return {path};
}

void ByteStream::EndInflate::operator()(z_stream_s* stream) const {
  inflateEnd(stream);
  delete stream;
}

ByteStream::ByteStream(InputFile file) : file_(std::move(file)) {
  if (!file_.bytes) {
    stream_.open(file_.path, std::ios::binary);
    if (!stream_) fail("the file cannot be opened; check its name and permissions");
  }
  unread_ = read_packed();
  if (!unread_.starts_with("\x1f\x8b")) return;
  gzip_.reset(new z_stream{});
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  if (inflateInit2(gzip_.get(), kGzipWindow) != Z_OK) throw std::bad_alloc();
  unpacked_.resize(kPieceBytes);
}

std::string_view ByteStream::next() {
  if (gzip_) return inflate_more();
  return unread_.empty() ? read_packed() : std::exchange(unread_, {});
}

std::string ByteStream::rest() {
  std::string all;
  for (std::string_view piece = next(); !piece.empty(); piece = next()) {
    all += piece;
    if (all.size() > kMostHeldBytes) {
      fail(fmt::format("this is over the limit of {} MiB for a pipe or JSON; use CSV files",
                       kMostHeldBytes >> 20));
    }
  }
  return all;
}

bool ByteStream::skip_to(std::uint64_t byte) {
  if (gzip_ || file_.bytes || byte < packed_total_) return false;
  stream_.clear();
  stream_.seekg(static_cast<std::streamoff>(byte));
  packed_total_ = byte;
  unread_ = {};
  return true;
}

std::string_view ByteStream::read_packed() {
  std::string_view piece;
  if (file_.bytes) {
    piece = std::string_view(*file_.bytes).substr(packed_total_, kPieceBytes);
  } else {
    packed_.resize(kPieceBytes);
    stream_.read(packed_.data(), kPieceBytes);
    if (stream_.bad()) throw Unavailable(fmt::format("{}: reading failed", file_.path.string()));
    piece = std::string_view(packed_).substr(0, stream_.gcount());
  }
  packed_total_ += piece.size();
  return piece;
}

std::string_view ByteStream::inflate_more() {
  std::size_t size = 0;
  while (size == 0) {
    if (unread_.empty()) unread_ = read_packed();
    // Files that were appended to hold several members, and those from tape end in zeros.
    if (!inside_member_ && (unread_.empty() || unread_.front() == '\0')) return {};
    gzip_->next_in = reinterpret_cast<const Bytef*>(unread_.data());
    gzip_->avail_in = unread_.size();
    gzip_->next_out = reinterpret_cast<Bytef*>(unpacked_.data());
    gzip_->avail_out = unpacked_.size();
    const int status = inflate(gzip_.get(), Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) {
      fail("the gzip data are damaged or cut short; copy the file again");
    }
    unread_.remove_prefix(unread_.size() - gzip_->avail_in);
    size = unpacked_.size() - gzip_->avail_out;
    inside_member_ = status == Z_OK;
    if (!inside_member_) inflateReset(gzip_.get());
  }
  unpacked_total_ += size;
  if (unpacked_total_ >
      std::min(kMostFileBytes, kAlwaysUnpacked + kMostGzipRatio * packed_total_)) {
    fail(fmt::format("it unpacks past the limit of {} times its size or {} GiB; unpack or split it",
                     kMostGzipRatio, kMostFileBytes >> 30));
  }
  return std::string_view(unpacked_).substr(0, size);
}

void ByteStream::fail(std::string_view problem) const {
  throw InputError(fmt::format("{}: {}", file_.path.string(), problem));
}

}  // namespace pampero::formats
