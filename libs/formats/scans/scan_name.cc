#include "formats/scans/scan_name.h"

#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "core/error.h"

namespace pampero::formats {
namespace {

/// The `count` digits at `position`, or -1.
int digits_at(std::string_view text, std::size_t position, std::size_t count) {
  if (position + count > text.size()) return -1;
  int number = 0;
  for (const char digit : text.substr(position, count)) {
    if (digit < '0' || digit > '9') return -1;
    number = 10 * number + (digit - '0');
  }
  return number;
}

/// "sYYYYDDDHHMMSSt".
std::optional<Time> parse_abi_start(std::string_view text) {
  namespace chrono = std::chrono;
  const int year = digits_at(text, 1, 4);
  const int day = digits_at(text, 5, 3);
  const int hour = digits_at(text, 8, 2);
  const int minute = digits_at(text, 10, 2);
  const int second = digits_at(text, 12, 2);
  if (!text.starts_with('s') || std::min({year - 2000, day - 1, hour, minute, second}) < 0 ||
      day > 366 || hour > 23 || minute > 59 || second > 60) {
    return std::nullopt;
  }
  return chrono::sys_days{chrono::year{year} / 1 / 1} + chrono::days{day - 1} +
         chrono::hours{hour} + chrono::minutes{minute} + Duration{second};
}

}  // namespace

std::optional<AbiName> parse_abi_name(std::string_view file_name) {
  const std::vector<std::string> fields =
      absl::StrSplit(std::string(file_name), absl::ByAnyChar("_-"));
  if (!file_name.ends_with(".nc") || fields.size() != 9 || fields[1] != "ABI") return std::nullopt;
  const bool level2 = fields[2] == "L2";
  const std::string product = level2 ? "CMIP" : "Rad";
  const int band = digits_at(fields[4], 3, 2);  // As in "M6C02".
  const int satellite = digits_at(fields[5], 1, 2);
  const auto start = parse_abi_start(fields[6]);
  if (!fields[3].starts_with(product) || band < 0 || satellite < 0 || !start) return std::nullopt;
  return AbiName{level2, fields[3].substr(product.size()), band, satellite, *start};
}

void require_visible_band(int band) {
  if (band >= 1 && band <= 3) return;
  throw InputError(fmt::format("ABI band {} is {}; use band 2, or else 1 or 3", band,
                               band >= 4 && band <= 16 ? "infrared" : "unknown"));
}

}  // namespace pampero::formats
