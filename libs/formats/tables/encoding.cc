#include "formats/tables/encoding.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>
#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstdint>
#include <cstdlib>

#include "core/error.h"

namespace pampero::formats {
namespace {

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

std::string in_normal_form(std::string_view text, utf8proc_option_t form) {
  if (std::ranges::all_of(text, absl::ascii_isascii)) return std::string(text);
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                             std::ssize(text), &bytes, form);
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
  return size < 0 ? std::string(text) : std::string(bytes, bytes + size);
}

}  // namespace

Decoder::Decoder(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(
        fmt::format("{} is not a known encoding; `iconv --list` names them", quote(encoding)));
  }
  converter_.reset(converter, iconv_close);
}

void Decoder::decode(std::string_view bytes, std::string& text) {
  waiting_ += bytes;
  char* from = waiting_.data();
  std::size_t from_left = waiting_.size();
  std::array<char, 4096> piece;
  while (from_left > 0) {
    char* to = piece.data();
    std::size_t to_left = piece.size();
    const bool stopped = iconv(converter_.get(), &from, &from_left, &to, &to_left) == SIZE_MAX;
    const int reason = stopped ? errno : 0;
    text.append(piece.data(), to);
    if (reason == EINVAL) break;
    if (reason == EILSEQ && from_left > 0) {
      text += "\uFFFD";
      ++from;
      --from_left;
    }
  }
  waiting_.erase(0, waiting_.size() - from_left);
}

std::string evident_encoding(std::string_view start) {
  using namespace std::string_view_literals;
  if (start.starts_with("\xEF\xBB\xBF")) return "UTF-8";
  if (start.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (start.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (start.starts_with("\xFE\xFF")) return "UTF-16BE";

  const std::size_t size = std::min<std::size_t>(start.size(), 1024);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < size; ++i) zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (zeros[1] > size / 4 && zeros[0] < size / 16 + 1) return "UTF-16LE";
  if (zeros[0] > size / 4 && zeros[1] < size / 16 + 1) return "UTF-16BE";
  return "";
}

std::string composed(std::string_view text) { return in_normal_form(text, UTF8PROC_COMPOSE); }

std::string decomposed(std::string_view text) { return in_normal_form(text, UTF8PROC_DECOMPOSE); }

bool looks_western(std::string_view text) {
  constexpr int kMostBytesInARow = 5;
  int run = 0;
  return std::ranges::all_of(text, [&](char c) {
    run = static_cast<unsigned char>(c) < 0x80 ? 0 : run + 1;
    return run <= kMostBytesInARow;
  });
}

bool is_utf8(std::string_view text) {
  for (std::size_t i = 0; i < text.size();) {
    const auto lead = static_cast<unsigned char>(text[i++]);
    if (lead < 0x80) continue;
    const int length = std::countl_one(lead);
    if (length < 2 || length > 4) return false;
    std::uint32_t code = lead & (0x7FU >> length);
    for (int k = 1; k < length; ++k) {
      if (i == text.size() || !continues_character(text[i])) return false;
      code = code << 6 | (text[i++] & 0x3FU);
    }
    constexpr std::array<std::uint32_t, 5> kLeast{0, 0, 0x80, 0x800, 0x10000};
    if (code < kLeast[length] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return false;
  }
  return true;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && !(is_visible_ascii(text.front()) && is_visible_ascii(text.back()))) {
    const std::size_t before = text.size();
    for (const std::string_view blank :
         {" ", "\t", "\n", "\x1a", "\u00A0", "\u2009", "\u200B", "\u202F", "\u3000", "\uFEFF"}) {
      while (text.starts_with(blank)) text.remove_prefix(blank.size());
      while (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

std::string quote(std::string_view cell) {
  std::size_t size = std::min<std::size_t>(cell.size(), 80);
  while (size > 0 && size < cell.size() && continues_character(cell[size])) --size;
  std::string shown(cell.substr(0, size));
  std::ranges::replace_if(shown, absl::ascii_iscntrl, ' ');
  return fmt::format("\"{}{}\"", shown, size < cell.size() ? "..." : "");
}

}  // namespace pampero::formats
