#include "formats/tables/numbers.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <string>

#include "core/missing.h"
#include "formats/tables/encoding.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

std::optional<double> read_plain_number(std::string_view text) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.begin(), end, value);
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
  const char mark = whole[first];
  return mark == '.' || mark == ',' || mark == '\'' || mark == ' ';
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

/// Reads nearly every real cell in one pass: a sign, up to 15 digits, and points and commas. Such
/// digits and their power of ten are exact in a double, so the quotient is correctly rounded.
bool read_short_number(std::string_view cell, NumberReadings& readings) {
  static constexpr std::array kPowers{1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                      1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
  const bool is_negative = cell.starts_with('-');
  if (is_negative) cell.remove_prefix(1);
  if (cell.size() > kPowers.size()) return false;
  std::int64_t digits = 0;
  std::size_t marks = 0;
  std::size_t last_mark = 0;
  for (std::size_t i = 0; i < cell.size(); ++i) {
    if (cell[i] >= '0' && cell[i] <= '9') {
      digits = digits * 10 + (cell[i] - '0');
    } else if (cell[i] == '.' || cell[i] == ',') {
      ++marks;
      last_mark = i;
    } else {
      return false;
    }
  }
  if (marks == cell.size()) return false;
  const auto whole = static_cast<double>(is_negative ? -digits : digits);
  if (marks == 0) {
    readings = {whole, whole};
    return true;
  }
  const std::string_view before = cell.substr(0, last_mark);
  const std::size_t decimals = cell.size() - last_mark - 1;
  const bool is_point = cell[last_mark] == '.';
  if (marks == 1 || (is_grouped(before) && before[before.size() % 4] != cell[last_mark])) {
    (is_point ? readings.with_point : readings.with_comma) = whole / kPowers[decimals];
  }
  if (decimals == 3 && is_grouped(cell))
    (is_point ? readings.with_comma : readings.with_point) = whole;
  return true;
}

}  // namespace

NumberReadings read_number(std::string_view cell) {
  if (NumberReadings readings; read_short_number(cell, readings)) return readings;
  if (const auto plain = read_plain_number(cell))
    return {plain, cell.contains('.') ? std::nullopt : plain};
  const bool has_digits = std::ranges::any_of(cell, absl::ascii_isdigit);
  return has_digits ? read_written_number(cell) : NumberReadings{};
}

std::pair<std::string_view, std::string_view> split_unit(std::string_view cell) {
  if (cell.empty() || (absl::ascii_isdigit(cell.back()) && !cell.ends_with("m2")))
    return {cell, {}};
  const std::size_t letter = std::ranges::find_if(cell, absl::ascii_isalpha) - cell.begin();
  const std::size_t unit = std::min({letter, cell.find("°"), cell.find('%')});
  const std::string_view number = trim(cell.substr(0, unit));
  if (number.empty() || !absl::ascii_isdigit(number.back())) return {cell, {}};
  return {number, cell.substr(unit)};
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
