#include "formats/tables/pressure_levels.h"

#include <absl/strings/numbers.h>

#include <algorithm>
#include <vector>

#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

constexpr int kHighestWind = 500;

struct LevelNumber {
  /// 0 if the header has none that could be a level.
  int value = 0;
  bool says_pressure = false;
  bool is_of_air = false;
};

LevelNumber level_number(std::string_view header) {
  const auto words = split_words(fold(header.substr(0, header.find_first_of("([%"))));
  const auto word = [&](std::size_t i) { return i < words.size() ? words[i] : ""; };
  for (std::size_t i = 0; i < words.size(); ++i) {
    int value = 0;
    if (!absl::SimpleAtoi(words[i], &value) || value < 100 || value > 1000 || value % 25 != 0 ||
        (is_among(word(i + 1), "m meters metres metros") && word(i + 2) != "s")) {
      continue;
    }
    return {value, is_among(word(i + 1), "hpa mb mbar"),
            is_among(words[0],
                     "u v w ugrd vgrd uwind vwind ws wd wspd wdir wind windspeed winddirection t "
                     "tmp temp temperature z gh hgt geopotential r rh q")};
  }
  return {};
}

}  // namespace

Level level_of(std::string_view header, std::span<const std::string> all) {
  const LevelNumber own = level_number(header);
  if (own.says_pressure || own.value > kHighestWind) return {.is_pressure = true};
  if (own.value <= 100 || own.value % 50 != 0 || !own.is_of_air) return {};
  bool has_levels = false;
  bool has_100 = false;
  bool has_odd_heights = false;
  for (const std::string& other : all) {
    const LevelNumber number = level_number(other);
    if (number.says_pressure || !number.is_of_air) continue;
    has_levels = has_levels || number.value > kHighestWind;
    has_100 = has_100 || number.value == 100;
    has_odd_heights = has_odd_heights || (number.value < kHighestWind && number.value % 50 != 0);
  }
  // Models give wind at 150 and 200 m, but seldom without that at 100 m.
  if (own.value <= 200) return {has_levels && !has_100, has_levels};
  return {has_levels, !has_levels && !has_odd_heights};
}

}  // namespace pampero::formats
