#include "archive/postgres/wire.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <bit>

#include "core/error.h"

namespace pampero::archive::postgres {
namespace {

static_assert(std::endian::native == std::endian::little);

/// A timestamp counts microseconds from here.
constexpr Time kYear2000 = from_seconds(946'684'800);
constexpr std::size_t kArrayHeadBytes = 5 * sizeof(std::int32_t);

template <typename Integer>
void put_integer(std::string& out, Integer value) {
  const auto bytes = std::bit_cast<std::array<char, sizeof value>>(std::byteswap(value));
  out.append(bytes.data(), bytes.size());
}

template <typename Integer>
void put_field(std::string& out, Integer value) {
  put_integer<std::int32_t>(out, sizeof value);
  put_integer(out, value);
}

template <typename Integer>
Integer get_integer(std::string_view bytes) {
  require(bytes.size() >= sizeof(Integer), "a column has the type that its statement names");
  std::array<char, sizeof(Integer)> own{};
  bytes.copy(own.data(), own.size());
  return std::byteswap(std::bit_cast<Integer>(own));
}

}  // namespace

Fields& Fields::null() {
  put_integer<std::int32_t>(encoded_, -1);
  has_null_ = true;
  ++size_;
  return *this;
}

Fields& Fields::bytes(std::string_view value) {
  put_integer(encoded_, static_cast<std::int32_t>(value.size()));
  encoded_ += value;
  ++size_;
  return *this;
}

Fields& Fields::text(std::string_view value) {
  std::string sound;
  while (!value.empty()) {
    utf8proc_int32_t letter = 0;
    const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(value.data()),
                                         std::ssize(value), &letter);
    sound += length > 0 && letter != 0 ? value.substr(0, length) : "\uFFFD";
    value.remove_prefix(std::max<utf8proc_ssize_t>(length, 1));
  }
  return bytes(sound);
}

Fields& Fields::integer(std::int64_t value) {
  put_field(encoded_, value);
  ++size_;
  return *this;
}

Fields& Fields::real(double value) {
  put_field(encoded_, std::bit_cast<std::int32_t>(static_cast<float>(value)));
  ++size_;
  return *this;
}

Fields& Fields::number(double value) { return integer(std::bit_cast<std::int64_t>(value)); }

Fields& Fields::time(Time value) {
  const Duration since = std::clamp(value, kDistantPast, kDistantFuture) - kYear2000;
  return integer(std::chrono::microseconds{since}.count());
}

Fields& Fields::array(Type type, const Fields& elements) {
  put_integer(encoded_, static_cast<std::int32_t>(kArrayHeadBytes + elements.encoded_.size()));
  // Dimensions, whether any element is null, their type, their count and the first one's index.
  for (const std::int32_t word :
       {1, elements.has_null_ ? 1 : 0, static_cast<std::int32_t>(type), elements.size_, 1}) {
    put_integer(encoded_, word);
  }
  encoded_ += elements.encoded_;
  ++size_;
  return *this;
}

void Fields::clear() {
  encoded_.clear();
  size_ = 0;
  has_null_ = false;
}

std::vector<std::string_view> split_fields(std::string_view encoded) {
  std::vector<std::string_view> values;
  values.reserve(32);
  while (!encoded.empty()) {
    const auto length = get_integer<std::int32_t>(encoded);
    encoded.remove_prefix(sizeof length);
    values.push_back(length < 0 ? std::string_view() : encoded.substr(0, length));
    encoded.remove_prefix(values.back().size());
  }
  return values;
}

std::vector<std::string_view> to_elements(std::string_view array) {
  return split_fields(array.substr(std::min(kArrayHeadBytes, array.size())));
}

std::int64_t to_integer(std::string_view bigint) { return get_integer<std::int64_t>(bigint); }

Time to_time(std::string_view timestamp) {
  return kYear2000 + std::chrono::floor<Duration>(std::chrono::microseconds{to_integer(timestamp)});
}

void append_row(std::string& rows, const Fields& row) {
  put_integer(rows, static_cast<std::int16_t>(row.size()));
  rows += row.encoded();
}

}  // namespace pampero::archive::postgres
