#include "formats/tables/workbook/cell_format.h"

#include <absl/strings/ascii.h>

#include <chrono>
#include <cmath>

namespace pampero::formats {
namespace {

void append_two_digits(std::int64_t number, std::string& text) {
  text += static_cast<char>('0' + number / 10);
  text += static_cast<char>('0' + number % 10);
}

void append_time_of_day(std::int64_t seconds, std::string& text) {
  append_two_digits(seconds / 3600, text);
  text += ':';
  append_two_digits(seconds / 60 % 60, text);
  text += ':';
  append_two_digits(seconds % 60, text);
}

}  // namespace

CellFormat built_in_format(int id) {
  const auto within = [&](int low, int high) { return id >= low && id <= high; };
  if (within(9, 10)) return CellFormat::kPercentage;
  if (within(18, 22) || within(32, 33) || within(45, 47)) return CellFormat::kDateAndTime;
  return within(14, 17) || within(27, 36) || within(50, 58) ? CellFormat::kDate
                                                            : CellFormat::kNumber;
}

CellFormat format_of_code(std::string_view code) {
  // What is left without literal texts, colours, locales and conditions.
  std::string marks;
  for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    const char c = absl::ascii_tolower(code[i]);
    if (c == '"' || c == '[') {
      if (c == '[' && code.substr(i + 1).starts_with('h')) marks += 'h';
      i = std::min(code.find(c == '"' ? '"' : ']', i + 1), code.size());
    } else if (c == '\\' || c == '_' || c == '*') {
      ++i;
    } else {
      marks += c;
    }
  }
  if (marks.contains('%')) return CellFormat::kPercentage;
  if (marks.contains('#') || marks.starts_with('0') || marks.starts_with("general") ||
      marks.starts_with("standard")) {
    return CellFormat::kNumber;
  }
  if (marks.find_first_of("hs") != std::string::npos) return CellFormat::kDateAndTime;
  return marks.find_first_of("ymd") != std::string::npos ? CellFormat::kDate : CellFormat::kNumber;
}

std::string literal_of_code(std::string_view code) {
  std::string literal;
  int thousands = 0;
  for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    const char c = code[i];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', i + 1), code.size());
      if (c == '"') literal += code.substr(i + 1, end - i - 1);
      i = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      if (++i < code.size() && c == '\\') literal += code[i];
    } else if (c == ',') {
      ++thousands;
    } else if (c == '0' || c == '#' || c == '?') {
      thousands = 0;
    }
  }
  absl::StripAsciiWhitespace(&literal);
  if (literal.empty() || thousands == 0) return literal;
  return (thousands == 1 ? "0.001 " : thousands == 2 ? "0.000001 " : "0.000000001 ") + literal;
}

bool append_day_count(double days, CellFormat format, bool from_1904, std::string& text) {
  constexpr std::int64_t kDaySeconds = 86'400;
  constexpr double kLastDay = 2'900'000;
  if (!(days >= 0 && days < kLastDay)) return false;
  // A column made by adding 1/24 again and again drifts off its minutes.
  const double exact = days * kDaySeconds;
  const double minute = 60 * std::round(exact / 60);
  const std::int64_t seconds = std::llround(std::abs(exact - minute) < 0.9 ? minute : exact);
  if (seconds < 2 * kDaySeconds) {
    append_time_of_day(seconds, text);
    return true;
  }
  using namespace std::chrono;
  const year_month_day date{
      sys_days{year{1899} / 12 / 30} +
      std::chrono::days{seconds / kDaySeconds + (from_1904 ? kDaysTo1904 : 0)}};
  append_two_digits(int{date.year()} / 100, text);
  append_two_digits(int{date.year()} % 100, text);
  text += '-';
  append_two_digits(unsigned{date.month()}, text);
  text += '-';
  append_two_digits(unsigned{date.day()}, text);
  if (format == CellFormat::kDate && seconds % kDaySeconds == 0) return true;
  text += ' ';
  append_time_of_day(seconds % kDaySeconds, text);
  return true;
}

}  // namespace pampero::formats
