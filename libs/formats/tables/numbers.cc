#include "formats/tables/numbers.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>

#include "core/missing.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

std::optional<double> read_plain_number(std::string_view text) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc{} || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

/// One to three digits that do not start with 0, then groups of three behind one kind of mark.
bool is_grouped(std::string_view whole) {
  const std::size_t first = whole.size() % 4;
  if (whole.size() < 5 || first == 0 || whole.front() == '0') return false;
  for (std::size_t i = 0; i < whole.size(); ++i) {
    const bool is_mark = i % 4 == first;
    if (is_mark == absl::ascii_isdigit(whole[i])) return false;
    if (is_mark && whole[i] != whole[first]) return false;
  }
  return std::string_view(".,' ").contains(whole[first]);
}

/// `text` has no sign.
std::optional<double> read_with_mark(std::string_view text, char decimal) {
  const std::string_view whole = text.substr(0, text.find(decimal));
  const std::string_view fraction = text.substr(whole.size());
  std::string plain(whole);
  if (is_grouped(whole)) std::erase(plain, whole[whole.size() % 4]);
  if (plain.contains('.') || plain.starts_with('-')) return std::nullopt;
  if (!fraction.empty()) plain.append(".").append(fraction.substr(1));
  return read_plain_number(plain);
}

NumberReadings read_written_number(std::string_view cell) {
  std::string ascii(cell);
  if (!std::ranges::all_of(ascii, absl::ascii_isascii)) {
    absl::StrReplaceAll({{"\u2212", "-"},
                         {"\u2013", "-"},
                         {"\u00A0", " "},
                         {"\u202F", " "},
                         {"\u2009", " "},
                         {"\u2019", "'"}},
                        &ascii);
  }
  std::string_view text = ascii;
  if (text.starts_with('\'')) text.remove_prefix(1);
  double sign = -1;
  if (text.starts_with('-')) {
    text.remove_prefix(1);
  } else if (text.starts_with('(') && text.ends_with(')')) {
    text = text.substr(1, text.size() - 2);
  } else if (text.ends_with('-')) {
    text.remove_suffix(1);
  } else {
    sign = 1;
    if (text.starts_with('+')) text.remove_prefix(1);
  }
  NumberReadings readings{read_with_mark(text, '.'), read_with_mark(text, ',')};
  if (readings.with_point) *readings.with_point *= sign;
  if (readings.with_comma) *readings.with_comma *= sign;
  return readings;
}

}  // namespace

NumberReadings read_number(std::string_view cell) {
  if (const auto plain = read_plain_number(cell)) {
    if (!cell.contains('.')) return {plain, plain};
    const std::string_view digits = cell.substr(cell.front() == '-' ? 1 : 0);
    if (!is_grouped(digits)) return {plain, std::nullopt};
    return {plain, std::round(*plain * 1000)};
  }
  return read_written_number(cell);
}

std::optional<double> read_compass_point(std::string_view cell) {
  if (cell.empty() || !absl::ascii_isalpha(cell.front())) return std::nullopt;
  std::string name = fold(cell);
  if (is_among(name, "c calm calma calmo var vrb variable variavel")) return kMissing;
  std::ranges::replace(name, 'o', 'w');
  std::ranges::replace(name, 'l', 'e');
  static constexpr std::array<std::string_view, 16> kPoints{"n",  "nne", "ne", "ene", "e",  "ese",
                                                            "se", "sse", "s",  "ssw", "sw", "wsw",
                                                            "w",  "wnw", "nw", "nnw"};
  const auto found = std::ranges::find(kPoints, name);
  if (found == kPoints.end()) return std::nullopt;
  return 22.5 * static_cast<double>(found - kPoints.begin());
}

bool means_no_value(std::string_view cell) {
  if (cell.find_first_not_of("-_*/?. ") == std::string_view::npos) return true;
  // A spreadsheet's errors, in any language: #N/A, #DIV/0!, #¡VALOR!.
  if (cell.front() == '#') return true;
  static constexpr auto kWords = std::to_array<std::string_view>(
      {"nan",       "-nan",     "+nan",      "na",      "n/a",     "n.a.",   "<na>",
       "null",      "(null)",   "none",      "nil",     "\\n",     "nd",     "n/d",
       "n.d.",      "s/d",      "sd",        "n/e",     "m",       "inf",    "-inf",
       "+inf",      "infinity", "-infinity", "missing", "no data", "nodata", "sin dato",
       "sin datos", "sem dado", "sem dados", "nulo",    "\u2013",  "\u2014", "\u2212"});
  return std::ranges::find(kWords, absl::AsciiStrToLower(std::string(cell))) != kWords.end();
}

bool looks_like_filler(double value) {
  const double size = std::abs(value);
  if (size < 99) return false;
  if (size >= 1e9) return true;
  static constexpr auto kFillers =
      std::to_array<double>({99, 999, 9'999, 99'999, 999'999, 9'999'999, 99'999'999, 999'999'999,
                             6'999, 7'999, 8'888, 9'900, 32'767, 32'768, 65'535});
  return std::ranges::any_of(kFillers, [&](double whole) {
    return std::ranges::any_of(std::array{0.0, 0.9, 0.99, 0.999, 0.9999},
                               [&](double nines) { return std::abs(size - whole - nines) < 1e-6; });
  });
}

}  // namespace pampero::formats
