#include "formats/forecasts/cells.h"

#include <absl/strings/ascii.h>

#include <array>
#include <charconv>
#include <cstring>

namespace pampero::formats {
namespace {

constexpr int kDigits = 6;

/// What std::to_chars gives for a number from 0.0001 to 99,999, several times as fast. Null for any
/// other, and for one so near a tie that the product's own rounding might decide.
char* write_plain_number(char* out, double value) {
  static constexpr std::array kPowers{1e-4, 1e-3, 1e-2, 1e-1, 1e0, 1e1, 1e2, 1e3, 1e4};
  static constexpr std::array kFactors{1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1};
  static constexpr auto kThrees = [] {
    std::array<std::array<char, 4>, 1000> all{};
    for (int i = 0; i < 1000; ++i) {
      all[i] = {static_cast<char>('0' + i / 100), static_cast<char>('0' + i / 10 % 10),
                static_cast<char>('0' + i % 10)};
    }
    return all;
  }();
  if (!(value >= kPowers.front() && value < 99'999)) return nullptr;
  int decade = -1;
  for (const double power : kPowers) decade += static_cast<int>(value >= power);
  const double scaled = value * kFactors[decade] + 0.5;
  const int whole = static_cast<int>(scaled);
  const double rest = scaled - whole;
  if (rest < 1e-6 || rest > 1 - 1e-6 || whole > 999'999) return nullptr;

  std::array<char, 16> digits{};
  std::memcpy(digits.data(), kThrees[whole / 1000].data(), 4);
  std::memcpy(&digits[3], kThrees[whole % 1000].data(), 4);
  const int before_point = decade - 3;
  if (before_point > 0) {
    std::memcpy(out, digits.data(), kDigits);
    out[before_point] = '.';
    std::memcpy(out + before_point + 1, &digits[before_point], kDigits);
    out += kDigits + 1;
  } else {
    static constexpr std::array kZeros{'0', '.', '0', '0', '0'};
    std::memcpy(out, kZeros.data(), kZeros.size());
    std::memcpy(out + 2 - before_point, digits.data(), kDigits);
    out += 2 - before_point + kDigits;
  }
  while (out[-1] == '0') --out;
  return out[-1] == '.' ? out - 1 : out;
}

}  // namespace

void append_number(std::string& row, double value) {
  std::array<char, 32> text;
  text[0] = ',';
  char* end = std::isfinite(value) ? write_plain_number(&text[1], value) : &text[1];
  if (end == nullptr) {
    end = std::to_chars(&text[1], text.end(), value, std::chars_format::general, kDigits).ptr;
  }
  row.append(text.data(), end - text.data());
}

std::string enum_word(std::string_view name) {
  return absl::AsciiStrToLower(std::string(name.substr(name.find('_') + 1)));
}

}  // namespace pampero::formats
