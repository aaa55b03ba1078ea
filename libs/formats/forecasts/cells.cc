#include "formats/forecasts/cells.h"

#include <absl/strings/ascii.h>

#include <array>
#include <charconv>

namespace pampero::formats {

void append_number(std::string& row, double value) {
  constexpr int kDigits = 6;
  row += ',';
  if (!std::isfinite(value)) return;
  std::array<char, 32> text;
  const auto written =
      std::to_chars(text.begin(), text.end(), value, std::chars_format::general, kDigits);
  row.append(text.begin(), written.ptr);
}

std::string enum_word(std::string_view name) {
  return absl::AsciiStrToLower(std::string(name.substr(name.find('_') + 1)));
}

}  // namespace pampero::formats
