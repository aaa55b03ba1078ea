#include "formats/tables/time_zone.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/time/time.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/error.h"
#include "formats/tables/encoding.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

/// "5", "05", "0530" or "05:30".
std::optional<Duration> read_offset_size(std::string text) {
  if (text.size() >= 4 && text[text.size() - 3] == ':') text.erase(text.size() - 3, 1);
  int number = 0;
  if (text.size() > 4 || !std::ranges::all_of(text, absl::ascii_isdigit) ||
      !absl::SimpleAtoi(text, &number)) {
    return std::nullopt;
  }
  if (text.size() <= 2) number *= 100;
  if (number > 1400 || number % 100 >= 60) return std::nullopt;
  return Duration{number / 100 * 3600 + number % 100 * 60};
}

/// Keeps a user's text from naming some other file as a zone's rules.
bool is_zone_name(std::string_view name) {
  return !name.empty() && absl::ascii_isupper(name.front()) &&
         std::ranges::all_of(name, [](char c) {
           return absl::ascii_isalnum(c) || std::string_view("/_+-").contains(c);
         });
}

}  // namespace

struct TimeZone::Rules {
  std::string name;
  absl::TimeZone zone;
};

std::optional<TimeZone> TimeZone::find(std::string_view name) {
  Rules rules{std::string(name)};
  // "CET/CEST" is how European portals name civil time.
  const std::string_view civil = name.contains('/') ? civil_zone_of(name) : "";
  if (!civil.empty() && absl::LoadTimeZone(std::string(civil), &rules.zone))
    return TimeZone(std::make_shared<const Rules>(std::move(rules)));
  // Names come first: as a zone, "CET" follows daylight saving.
  if (!is_zone_name(name) || !absl::LoadTimeZone(rules.name, &rules.zone)) {
    const auto offset = read_utc_offset(name);
    if (!offset) return std::nullopt;
    rules.zone = absl::FixedTimeZone(static_cast<int>(offset->count()));
  }
  return TimeZone(std::make_shared<const Rules>(std::move(rules)));
}

TimeZone TimeZone::named(std::string_view name) {
  if (auto zone = find(name)) return *std::move(zone);
  throw InputError(fmt::format(
      "{} is not a time zone; give a name such as America/Montevideo, or an offset such as UTC-3",
      quote(name)));
}

const std::string& TimeZone::name() const { return rules_->name; }

TimeZone::Instants TimeZone::instants(WallTime wall) const {
  const std::chrono::year_month_day date{std::chrono::floor<std::chrono::days>(wall)};
  const std::chrono::hh_mm_ss clock{wall - std::chrono::local_days{date}};
  const auto found = rules_->zone.At(
      absl::CivilSecond(int{date.year()}, unsigned{date.month()}, unsigned{date.day()},
                        clock.hours().count(), clock.minutes().count(), clock.seconds().count()));
  const auto time = [](absl::Time instant) { return from_seconds(absl::ToUnixSeconds(instant)); };
  if (found.kind == absl::TimeZone::TimeInfo::SKIPPED) {
    return {time(found.trans), time(found.trans), true, found.pre == found.trans};
  }
  return {time(found.pre), time(found.post)};
}

Duration TimeZone::offset(Time time) const {
  return Duration{rules_->zone.At(absl::FromUnixSeconds(to_seconds(time))).offset};
}

std::optional<Duration> read_utc_offset(std::string_view text) {
  if (text == "Z" || text == "+00:00") return Duration{0};
  std::string folded = fold(text);
  std::erase(folded, ' ');
  const std::size_t sign = std::min(folded.find_first_of("+-"), folded.size());
  const std::string_view name = std::string_view(folded).substr(0, sign);
  const bool is_utc = is_among(name, "z utc gmt ut");
  if (sign < folded.size()) {
    const auto size = read_offset_size(folded.substr(sign + 1));
    if (!size || !(is_utc || name.empty())) return std::nullopt;
    return folded[sign] == '-' ? -*size : *size;
  }
  if (is_utc) return Duration{0};
  // CST, IST, BST and AST each name several zones, and are left out.
  static constexpr auto kAbbreviations =
      std::to_array<std::pair<std::string_view, int>>({{"wet", 0},
                                                       {"west cet mez", 1},
                                                       {"cest mesz eet sast", 2},
                                                       {"eest", 3},
                                                       {"jst kst", 9},
                                                       {"aest", 10},
                                                       {"aedt", 11},
                                                       {"brst uyst", -2},
                                                       {"brt uyt art clst", -3},
                                                       {"edt clt", -4},
                                                       {"est cot pet", -5},
                                                       {"mdt", -6},
                                                       {"mst pdt", -7},
                                                       {"pst", -8},
                                                       {"hst", -10}});
  for (const auto& [names, hours] : kAbbreviations) {
    if (is_among(name, names)) return std::chrono::hours{hours};
  }
  return std::nullopt;
}

std::string_view civil_zone_of(std::string_view text) {
  if (is_among(text, "CET CEST CET/CEST MEZ MESZ MEZ/MESZ")) return "CET";
  if (is_among(text, "EET EEST EET/EEST")) return "EET";
  return is_among(text, "WET WEST WET/WEST") ? "WET" : "";
}

std::string format_utc_offset(Duration offset) {
  const auto minutes = std::abs(offset.count()) / 60;
  return fmt::format("{}{:02}:{:02}", offset < Duration{0} ? '-' : '+', minutes / 60, minutes % 60);
}

}  // namespace pampero::formats
