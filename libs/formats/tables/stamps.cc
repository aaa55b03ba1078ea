#include "formats/tables/stamps.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/tables/encoding.h"
#include "formats/tables/numbers.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

constexpr Duration kWholeDay{86'400};

/// Takes the pieces of a stamp off the front of its text.
struct StampText {
  struct Digits {
    std::int64_t value = 0;
    int count = 0;
  };

  Digits digits(int most) {
    Digits taken;
    for (; taken.count < most && at_digit(); ++taken.count) {
      taken.value = taken.value * 10 + (rest.front() - '0');
      rest.remove_prefix(1);
    }
    return taken;
  }

  /// The letters that come next, folded.
  std::string word() {
    std::size_t size = 0;
    while (size < rest.size() && (absl::ascii_isalpha(rest[size]) || rest[size] == '\xC3')) {
      size = std::min(rest.size(), size + (rest[size] == '\xC3' ? 2 : 1));
    }
    std::string folded = fold(rest.substr(0, size));
    rest.remove_prefix(size);
    return folded;
  }

  bool take(std::string_view any_of) {
    if (rest.empty() || std::ranges::find(any_of, rest.front()) == any_of.end()) return false;
    rest.remove_prefix(1);
    return true;
  }

  /// Passes over `marks`, and over characters that are not Latin, as in "2020年4月1日".
  void skip(std::string_view marks) {
    while (!rest.empty() && !at_digit()) {
      if (!absl::ascii_isascii(rest.front()) && rest.front() != '\xC3') {
        rest.remove_prefix(1);
      } else if (!take(marks)) {
        return;
      }
    }
  }

  [[nodiscard]] bool at_digit() const { return !rest.empty() && absl::ascii_isdigit(rest.front()); }

  std::string_view rest;
};

/// 1 to 12, or 0.
int month_named(std::string_view word) {
  static constexpr std::array<std::string_view, 12> kMonths{
      "jan january ene enero janeiro",
      "feb february febrero fev fevereiro",
      "mar march marzo marco",
      "apr april abr abril",
      "may mayo mai maio",
      "jun june junio junho",
      "jul july julio julho",
      "aug august ago agosto",
      "sep sept september septiembre set setiembre setembro",
      "oct october octubre out outubro",
      "nov november noviembre novembro",
      "dec december dic diciembre dez dezembro"};
  const auto found =
      std::ranges::find_if(kMonths, [&](auto names) { return is_among(word, names); });
  return found == kMonths.end() ? 0 : static_cast<int>(found - kMonths.begin()) + 1;
}

bool is_date_filler(std::string_view word) {
  return is_among(word,
                  "de del of st nd rd th mon monday tue tues tuesday wed wednesday thu thur thurs "
                  "thursday fri friday sat saturday sun sunday lun lunes martes mie miercoles jue "
                  "jueves vie viernes sab sabado dom domingo seg segunda ter terca qua quarta qui "
                  "quinta sex sexta feira");
}

int full_year(StampText::Digits year) {
  constexpr int kFirstOfLastCentury = 70;
  if (year.count == 4) return static_cast<int>(year.value);
  if (year.count != 2) return 0;
  return static_cast<int>(year.value) + (year.value < kFirstOfLastCentury ? 2000 : 1900);
}

/// Three numbers, or two and a month's name.
std::optional<Stamp> take_date(StampText& text) {
  std::array<StampText::Digits, 3> numbers;
  int count = 0;
  int month = 0;
  while (count + (month != 0 ? 1 : 0) < 3) {
    text.skip(" -/.,'");
    if (text.at_digit()) {
      numbers[count++] = text.digits(4);
      if (text.at_digit()) return std::nullopt;
    } else if (const std::string word = text.word(); !is_date_filler(word)) {
      if (month != 0 || month_named(word) == 0) return std::nullopt;
      month = month_named(word);
    }
  }
  const auto value = [&](int i) { return static_cast<int>(numbers[i].value); };
  const bool year_first = numbers[0].count == 4;
  if (month != 0)
    return Stamp{full_year(numbers[year_first ? 0 : 1]), value(year_first ? 1 : 0), month};
  if (year_first) return Stamp{value(0), value(2), value(1)};
  return Stamp{full_year(numbers[2]), value(0), value(1), false, {}, numbers[2].count == 2};
}

/// Takes "am", "p. m." and the like, and moves `hour` to the 24-hour clock.
bool take_half_of_day(StampText& text, std::int64_t& hour) {
  StampText ahead = text;
  ahead.skip(" ");
  const bool is_afternoon = ahead.take("pP");
  if (!is_afternoon && !ahead.take("aA")) return false;
  ahead.skip(". ");
  if (!ahead.take("mM") || !ahead.word().empty() || hour > 12) return false;
  ahead.take(".");
  hour = hour % 12 + (is_afternoon ? 12 : 0);
  text = ahead;
  return true;
}

bool read_zone_suffix(std::string_view text, Clock& clock) {
  text = trim(text);
  if (text.empty()) return true;
  // After an offset, "[Europe/Madrid]" or "(CEST)" adds nothing.
  clock.offset = read_utc_offset(trim(text.substr(0, text.find_first_of("[("))));
  if (!clock.offset) clock.offset = read_utc_offset(text.substr(0, text.find(' ')));
  if (clock.offset) return true;
  if (text.size() > 2 && (text.front() == '[' || text.front() == '(')) {
    text = text.substr(1, text.size() - 2);
    clock.offset = read_utc_offset(text);
  }
  if (!clock.offset) clock.zone = text;
  return clock.offset || (text.contains('/') && absl::ascii_isupper(text.front()));
}

Stamp stamp_of(Duration since_1970, std::optional<Duration> offset) {
  const auto midnight = std::chrono::floor<std::chrono::days>(Time{since_1970});
  const std::chrono::year_month_day date{midnight};
  return {int{date.year()}, static_cast<int>(unsigned{date.day()}),
          static_cast<int>(unsigned{date.month()}), true,
          Clock{Time{since_1970} - midnight, offset}};
}

/// Unix time in seconds or their thousandths, or days since 30 December 1899.
std::optional<Stamp> read_counted_stamp(std::string_view text) {
  const auto [with_point, with_comma] = read_number(text);
  double count = with_point.value_or(with_comma.value_or(0));
  constexpr double kDaysTo1970 = 25'569;
  if (count >= kDaysTo1970 && count < 80'000) {
    // Spreadsheets print as few as five decimals, which are good to a second.
    const double seconds = (count - kDaysTo1970) * 86'400;
    const double minute = 60 * std::round(seconds / 60);
    return stamp_of(Duration{std::llround(std::abs(seconds - minute) < 1 ? minute : seconds)}, {});
  }
  for (int scale = 0; scale < 4; ++scale) {
    if (count >= 3e8 && count < 4e9) return stamp_of(Duration{std::llround(count)}, Duration{0});
    count /= 1000;
  }
  return std::nullopt;
}

/// Reads the time of day, if any, that follows a date.
std::optional<Stamp> with_clock(Stamp stamp, StampText text) {
  text.skip(" ,Tt_:-");
  if (!text.rest.empty()) {
    stamp.clock = read_clock(text.rest);
    if (!stamp.clock) return std::nullopt;
  }
  if (!stamp.wall(DateOrder::kDayFirst) && !stamp.wall(DateOrder::kMonthFirst)) return std::nullopt;
  return stamp;
}

/// "20200401", alone or before a time.
std::optional<Stamp> read_compact_stamp(StampText text) {
  const auto [date, count] = text.digits(8);
  const auto number = static_cast<int>(date);
  if (count < 8 || number < 19'700'000 || number > 21'000'000) return std::nullopt;
  return with_clock({number / 10'000, number % 100, number / 100 % 100}, text);
}

/// The number that the two digits at `at` make, or a large negative one if they are not digits.
int two_digits(std::string_view text, std::size_t at) {
  constexpr int kNotDigits = -100'000;
  const int tens = text[at] - '0';
  const int ones = text[at + 1] - '0';
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? 10 * tens + ones : kNotDigits;
}

/// A short cut for "12:30" and "12:30:00", with or without "Z", which most files are made of.
std::optional<Clock> read_usual_clock(std::string_view text) {
  const bool is_utc = text.ends_with('Z');
  const std::size_t size = text.size() - (is_utc ? 1 : 0);
  if ((size != 5 && (size != 8 || text[5] != ':')) || text[2] != ':') return std::nullopt;
  const int hour = two_digits(text, 0);
  const int minute = two_digits(text, 3);
  const int second = size == 8 ? two_digits(text, 6) : 0;
  if (std::min({hour, minute, second}) < 0 || hour > 23 || std::max(minute, second) > 59)
    return std::nullopt;
  return Clock{Duration{3600 * hour + 60 * minute + second},
               is_utc ? std::optional(Duration{0}) : std::nullopt};
}

/// A short cut for "2020-04-01" and "01/04/2020" at the start of a text.
std::optional<Stamp> read_usual_date(std::string_view text) {
  if (text.size() < 10 || (text.size() > 10 && text[10] != 'T' && text[10] != ' ')) return {};
  const auto marks_at = [&](std::size_t first) {
    return text[first] == text[first + 3] && text[first] >= '-' && text[first] <= '/';
  };
  const auto year_at = [&](std::size_t at) {
    return 100 * two_digits(text, at) + two_digits(text, at + 2);
  };
  Stamp stamp;
  if (marks_at(4)) stamp = {year_at(0), two_digits(text, 8), two_digits(text, 5)};
  if (marks_at(2)) stamp = {year_at(6), two_digits(text, 0), two_digits(text, 3), false};
  // These dates exist in any year. The others take the long way.
  if (stamp.year < 1900 || stamp.year > 2200 || stamp.month < 1 || stamp.month > 12 ||
      stamp.day < 1 || stamp.day > 28)
    return {};
  return stamp;
}

}  // namespace

std::optional<WallTime> Stamp::wall(DateOrder order) const {
  const bool swap = !order_known && order == DateOrder::kMonthFirst;
  if (year < 1900 || year > 2200 || day < 1 || day > 31 || month < 1 || month > 31) return {};
  const auto date = std::chrono::year{year} / (swap ? day : month) / (swap ? month : day);
  if (!date.ok()) return std::nullopt;
  return std::chrono::local_days{date} + (clock ? clock->since_midnight : Duration{0});
}

std::optional<Clock> read_clock(std::string_view text) {
  if (const auto usual = read_usual_clock(text)) return usual;
  StampText rest{text};
  auto [hour, count] = rest.digits(6);
  std::int64_t minute = 0;
  std::int64_t second = 0;
  if (count == 0 || rest.at_digit()) return std::nullopt;
  if (count > 2) {
    const std::int64_t packed = count > 4 ? hour : hour * 100;
    hour = packed / 10'000;
    minute = packed / 100 % 100;
    second = packed % 100;
  } else if (rest.take(":.hH") && rest.at_digit()) {
    const auto minutes = rest.digits(2);
    if (minutes.count < 2 && text[count] == '.') return std::nullopt;
    minute = minutes.value;
    if (rest.take(":.")) second = rest.digits(2).value;
  }
  if (second >= 61 || minute >= 60) return std::nullopt;
  if (rest.take(".,")) {
    if (rest.take("56789")) ++second;
    rest.digits(12);
  }
  if (rest.rest != "Z") take_half_of_day(rest, hour);
  if (rest.rest == " h" || rest.rest == "h" || rest.rest == " hs") rest.rest = {};
  Clock clock{Duration{hour * 3600 + minute * 60 + second}};
  if (clock.since_midnight > kWholeDay || !read_zone_suffix(rest.rest, clock)) return std::nullopt;
  return clock;
}

std::optional<Stamp> read_stamp(std::string_view text) {
  if (auto usual = read_usual_date(text)) {
    if (text.size() > 10) usual->clock = read_clock(text.substr(11));
    if (text.size() == 10 || usual->clock) return usual;
  }
  if (text.starts_with('\'')) text.remove_prefix(1);
  if (StampText{text}.digits(5).count == 5) {
    if (auto compact = read_compact_stamp({text})) return compact;
    return read_counted_stamp(text);
  }
  StampText rest{text};
  const auto date = take_date(rest);
  return date ? with_clock(*date, rest) : std::nullopt;
}

std::optional<int> read_period_number(std::string_view text) {
  StampText rest{text};
  if (!rest.at_digit() && !is_among(rest.word(), "h he p sp")) return std::nullopt;
  rest.take(" ");
  const auto [number, count] = rest.digits(3);
  for (int part = 0; part < 2 && rest.rest.starts_with(":00"); ++part) rest.rest.remove_prefix(3);
  rest.take("*xXaAbB");
  if (count == 0 || !rest.rest.empty()) return std::nullopt;
  return static_cast<int>(number);
}

std::optional<Clock> clock_in(std::string_view text) {
  const auto stamp = read_stamp(text);
  return stamp ? stamp->clock : read_clock(text);
}

std::optional<Duration> clock_difference(std::string_view from, std::string_view to) {
  const auto start = clock_in(from);
  const auto end = clock_in(to);
  if (!start || !end) return std::nullopt;
  Duration length = end->since_midnight - start->since_midnight;
  if (length <= Duration{0}) length += kWholeDay;
  if (length <= Duration{0}) return std::nullopt;
  return length < std::chrono::minutes{1} ? length
                                          : std::chrono::round<std::chrono::minutes>(length);
}

std::optional<std::pair<std::string_view, std::string_view>> split_period(std::string_view text) {
  for (const std::string_view mark : {" - ", " \u2013 ", " to ", " a ", " bis ", " \u00E0 ",
                                      " hasta ", "\u2013", "~", "/", "-"}) {
    const std::size_t at = text.find(mark);
    if (at == std::string_view::npos || !text.substr(0, at).contains(':')) continue;
    const std::string_view end = trim(text.substr(at + mark.size()));
    if (end.contains(':')) return std::pair{trim(text.substr(0, at)), end};
  }
  return std::nullopt;
}

}  // namespace pampero::formats
