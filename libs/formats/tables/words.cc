#include "formats/tables/words.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>

#include <algorithm>

namespace pampero::formats {

std::string fold(std::string_view text) {
  std::string folded(text);
  if (!std::ranges::all_of(folded, absl::ascii_isascii)) {
    // The letters from U+00C0 to U+00FF, whose UTF-8 is 0xC3 and one more byte.
    constexpr std::string_view kPlainLetters =
        "aaaaaaaceeeeiiiidnooooo ouuuuy saaaaaaaceeeeiiiidnooooo ouuuuy y";
    folded.clear();
    for (std::size_t i = 0; i < text.size(); ++i) {
      const bool has_accent = text[i] == '\xC3' && i + 1 < text.size();
      folded += has_accent ? kPlainLetters[text[++i] & 0x3F] : text[i];
    }
    absl::StrReplaceAll(
        {{"²", "2"},     {"¹", "1"},     {"⁻", "-"},     {"\u2212", "-"}, {"\u2013", "-"},
         {"º", "°"},     {"˚", "°"},     {"℃", "°c"},    {"℉", "°f"},     {"㎡", "m2"},
         {"·", " "},     {"（", "("},    {"）", ")"},    {"\u00A0", " "}, {"\u202F", " "},
         {"\u0300", ""}, {"\u0301", ""}, {"\u0302", ""}, {"\u0303", ""},  {"\u0308", ""},
         {"\u0327", ""}, {"\uFFFD", ""}},
        &folded);
  }
  absl::AsciiStrToLower(&folded);
  return folded;
}

std::vector<std::string> split_words(std::string_view folded) {
  std::vector<std::string> words;
  for (auto at = folded.begin(); at != folded.end();) {
    if (!absl::ascii_isalnum(*at)) {
      ++at;
      continue;
    }
    const auto end = std::find_if_not(
        at, folded.end(), absl::ascii_isdigit(*at) ? absl::ascii_isdigit : absl::ascii_isalpha);
    words.emplace_back(at, end);
    at = end;
  }
  return words;
}

std::vector<std::string> header_words(std::string_view header) {
  std::string spaced;
  for (const char c : header) {
    if (absl::ascii_isupper(c) && !spaced.empty() && absl::ascii_islower(spaced.back()))
      spaced += ' ';
    spaced += c == '%' ? std::string_view(" pct ") : std::string_view(&c, 1);
  }
  return split_words(fold(spaced));
}

std::string to_key(std::string_view header) {
  std::string key;
  for (const char c : fold(header)) {
    const bool is_gap = c == '-' || c == '_' || absl::ascii_isspace(c);
    if (!is_gap || !key.ends_with('_')) key += is_gap ? '_' : c;
  }
  return key;
}

bool is_among(std::string_view word, std::string_view list) {
  if (word.empty()) return false;
  for (auto at = list.find(word); at != std::string_view::npos; at = list.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

}  // namespace pampero::formats
