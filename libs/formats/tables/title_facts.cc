#include "formats/tables/title_facts.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "formats/tables/encoding.h"
#include "formats/tables/numbers.h"
#include "formats/tables/time_zone.h"
#include "formats/tables/units.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

/// Gives `read` each key in the titles, as joined words, with each text that may be its value: the
/// rest of its cell, the next cell, and the cell below. Returns the first answer.
std::string find_in_titles(
    std::span<const TextRow> titles,
    const std::function<std::string(const std::string& key, std::string_view value)>& read) {
  for (std::size_t row = 0; row < titles.size(); ++row) {
    for (std::size_t column = 0; column < titles[row].cells.size(); ++column) {
      const std::string_view cell = titles[row].cells[column];
      const std::size_t mark = std::min(cell.find_first_of(":="), cell.size());
      const std::string key = absl::StrJoin(split_words(fold(cell.substr(0, mark))), "");
      std::string_view value = trim(cell.substr(std::min(mark + 1, cell.size())));
      // A row of many keys has its values in the next row.
      if (value.empty() && mark == cell.size() && titles[row].cells.size() > 2 &&
          row + 1 < titles.size()) {
        value = titles[row + 1].cell(column);
      } else if (value.empty()) {
        value = titles[row].cell(column + 1);
      }
      if (std::string answer = read(key, value); !answer.empty()) return answer;
    }
  }
  return "";
}

std::string zone_under_key(const std::string& key, std::string_view value) {
  if (!is_among(key,
                "timezone tz timereference utcoffset utcoffsetseconds zonahoraria husohorario "
                "huso fusohorario fuso")) {
    return "";
  }
  const auto [with_point, with_comma] = read_number(value);
  if (!with_point && !with_comma) return zone_in_text(value);
  const double hours =
      with_point.value_or(with_comma.value_or(0)) / (key.ends_with("seconds") ? 3600 : 1);
  if (std::abs(hours) > 14) return zone_in_text(value);
  return format_utc_offset(Duration{std::lround(hours * 3600)});
}

}  // namespace

std::string zone_in_titles(std::span<const TextRow> titles) {
  if (std::string zone = find_in_titles(titles, zone_under_key); !zone.empty()) return zone;
  for (const TextRow& title : titles) {
    const std::string text = absl::StrJoin(title.cells, " ");
    if (std::ranges::any_of(split_words(fold(text)), [](const std::string& word) {
          return is_among(word, "times timestamps horas horarios");
        })) {
      if (std::string zone = zone_in_text(text); !zone.empty()) return zone;
    }
  }
  return "";
}

std::string unit_in_titles(std::span<const TextRow> titles, std::string_view header) {
  const std::string wanted = absl::StrJoin(split_words(fold(header)), "");
  if (wanted.empty()) return "";
  std::string unit = find_in_titles(titles, [&](const std::string& key, std::string_view value) {
    return key == wanted + "units" || key == wanted + "unit" ? std::string(value) : "";
  });
  for (auto title = titles.begin(); unit.empty() && title != titles.end(); ++title) {
    const std::string text = fold(absl::StrJoin(title->cells, " "));
    const std::size_t name = text.find_first_not_of("0123456789.- ");
    const std::size_t bracket = text.find_last_of("([");
    const std::size_t after = name + fold(header).size();
    if (name == std::string::npos || bracket == std::string::npos || after > bracket ||
        !text.substr(name).starts_with(fold(header)) || absl::ascii_isalnum(text[after])) {
      continue;
    }
    if (find_unit(text.substr(bracket))) unit = text.substr(bracket);
  }
  return unit;
}

std::string zone_in_text(std::string_view text) {
  const std::vector<std::string> pieces =
      absl::StrSplit(std::string(text), absl::ByAnyChar(" ,()[]"), absl::SkipEmpty());
  for (const std::string& piece : pieces) {
    if (piece.contains('/') && TimeZone::find(piece)) return piece;
  }
  // "UTC" counts only with what follows it, lest "UTC-3" or "UTC_minus_3" be taken for UTC.
  const std::string folded = fold(text);
  if (const std::size_t at = std::min(folded.find("utc"), folded.find("gmt"));
      at != std::string::npos) {
    const std::string rest = folded.substr(at, folded.find_first_of(")],", at) - at);
    for (const std::string& candidate : {rest, rest.substr(0, rest.find(' '))}) {
      const auto offset = read_utc_offset(candidate);
      const bool lost_digits =
          candidate.size() == 3 && std::ranges::any_of(rest, absl::ascii_isdigit);
      if (offset && !lost_digits)
        return *offset == Duration{0} ? "UTC" : format_utc_offset(*offset);
    }
    return std::ranges::none_of(rest, absl::ascii_isdigit) && !rest.contains("offset") ? "UTC" : "";
  }
  for (const std::string& word : split_words(folded)) {
    // "West", "art" and the like are also words, so an abbreviation counts only in capitals.
    const std::string capitals = absl::AsciiStrToUpper(word);
    if (word.size() > 1 && text.contains(capitals) && read_utc_offset(word)) {
      return word == "ut" ? "UTC" : capitals;
    }
  }
  return pieces.size() == 1 && read_utc_offset(pieces.front()) ? pieces.front() : "";
}

}  // namespace pampero::formats
