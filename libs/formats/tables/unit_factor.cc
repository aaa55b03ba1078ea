#include "formats/tables/unit_factor.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "formats/tables/encoding.h"
#include "formats/tables/numbers.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

/// A folded text, cut around its last unit of one quantity.
struct AroundUnit {
  std::string before;
  Unit unit;
  std::string after;
};

std::optional<AroundUnit> cut_around_unit(std::string_view header, Quantity quantity) {
  constexpr std::size_t kLongestHeader = 300;
  constexpr std::size_t kMostWordsInUnit = 4;
  const std::string text = absl::StrReplaceAll(
      fold(header.substr(0, kLongestHeader)),
      {{"10³", "10^3"}, {"10⁴", "10^4"}, {"10⁶", "10^6"}, {"×", "x"}, {"°", " "}});
  const std::vector<std::string> words = split_words(text);
  std::vector<std::size_t> starts;
  starts.reserve(words.size());
  for (std::size_t i = 0; i < words.size(); ++i)
    starts.push_back(text.find(words[i], i == 0 ? 0 : starts[i - 1] + words[i - 1].size()));

  std::optional<AroundUnit> last;
  for (std::size_t i = 0; i < words.size(); ++i) {
    // The second unit of "kWh/kW" is its divisor.
    const std::string_view before = trim(std::string_view(text).substr(0, starts[i]));
    if (last && (before.ends_with('/') || before.ends_with(" per"))) continue;
    for (std::size_t count = std::min(kMostWordsInUnit, words.size() - i); count > 0; --count) {
      std::string joined;
      for (std::size_t k = 0; k < count; ++k) joined += words[i + k];
      const auto unit = find_unit(joined);
      if (!unit) continue;
      i += count - 1;
      if (unit->quantity == quantity)
        last = AroundUnit{std::string(before), *unit, text.substr(starts[i] + words[i].size())};
      break;
    }
  }
  return last;
}

/// "1000", "1,000", "0,1", "10^3", "1e3", "1/10" or "000".
std::optional<double> read_factor(std::string_view text) {
  if (text == "000" || text == "'000") return 1000;
  double value = 0;
  if (text.starts_with("10^") && absl::SimpleAtod(std::string(text.substr(3)), &value))
    return std::abs(value) <= 12 ? std::optional(std::pow(10, value)) : std::nullopt;
  if (text.starts_with("1/") && absl::SimpleAtod(std::string(text.substr(2)), &value))
    return value >= 1 ? std::optional(1 / value) : std::nullopt;
  const auto [with_point, with_comma] = read_number(text);
  value = std::max(with_point.value_or(0), with_comma.value_or(0));
  return value > 0 ? std::optional(value) : std::nullopt;
}

/// A number that ends a text, and what comes before it.
struct LeadingFactor {
  double value = 1;
  /// It is written as only a multiplier would be.
  bool is_marked = false;
  std::string_view rest;
};

bool ends_with_word(std::string_view text, std::string_view word) {
  return text.ends_with(word) &&
         (text.size() == word.size() || !absl::ascii_isalpha(word.front()) ||
          !absl::ascii_isalpha(text[text.size() - word.size() - 1]));
}

std::optional<LeadingFactor> factor_that_ends(std::string_view text) {
  static constexpr auto kWords = std::to_array<std::pair<std::string_view, double>>(
      {{"百万", 1e6},      {"千万", 1e7},    {"万", 1e4},       {"萬", 1e4},
       {"亿", 1e8},        {"千", 1e3},      {"тыс", 1e3},      {"thousand", 1e3},
       {"thousands", 1e3}, {"000s", 1e3},    {"tsd", 1e3},      {"tausend", 1e3},
       {"mil", 1e3},       {"miles", 1e3},   {"milliers", 1e3}, {"milhares", 1e3},
       {"lakh", 1e5},      {"million", 1e6}, {"millions", 1e6}, {"millones", 1e6},
       {"mio", 1e6}});
  const auto strip = [&](std::string_view marks) {
    text = text.substr(0, text.find_last_not_of(marks) + 1);
  };
  strip(" _.");
  if (ends_with_word(text, "of") || ends_with_word(text, "de")) text.remove_suffix(2);
  strip(" _");
  for (const auto& [word, value] : kWords) {
    if (ends_with_word(text, word))
      return LeadingFactor{value, true, text.substr(0, text.size() - word.size())};
  }
  bool is_marked = text.ends_with('x') || text.ends_with('*');
  strip(" x*");
  std::size_t begin = text.size();
  const auto is_digit = [&](std::size_t at) {
    return at < text.size() && absl::ascii_isdigit(text[at]);
  };
  for (; begin > 0; --begin) {
    const char c = text[begin - 1];
    const bool joins = std::string_view(".,'^/e").contains(c) ||
                       (c == ' ' && text.substr(begin).starts_with("000"));
    const bool is_minus = c == '-' && begin > 1 && (text[begin - 2] == '^');
    if (!is_digit(begin - 1) && !is_minus && !(joins && is_digit(begin - 2) && begin < text.size()))
      break;
  }
  const std::string_view number = text.substr(begin);
  const auto value = read_factor(number);
  if (!value) return std::nullopt;
  text = trim(text.substr(0, begin));
  if (ends_with_word(text, "x") || text.ends_with('*')) {
    is_marked = true;
    text.remove_suffix(1);
  }
  return LeadingFactor{*value, is_marked || number.contains('^') || number == "000", trim(text)};
}

bool is_power_of_ten(double value) {
  return std::abs(std::log10(value) - std::round(std::log10(value))) < 1e-9;
}

UnitFactor factor_after(std::string_view after) {
  const std::vector<std::string> words = split_words(fold(after));
  const auto word = [&](std::size_t i) { return i < words.size() ? words[i] : ""; };
  const auto is_ten = [](std::string_view text) { return is_among(text, "0 10 100 1000 10000"); };
  const bool says_per = is_among(word(0), "per por pro je");
  if (says_per || trim(after).starts_with('/')) {
    const std::size_t at = says_per ? 1 : 0;
    if (is_among(word(at),
                 "kwp wp mwp kwc wc kw mw w kwdc kwac mwdc mwac kva turbine wtg inverter "
                 "panel module")) {
      return {UnitFactor::Kind::kPerSize};
    }
    if (is_ten(word(at)) && !is_among(word(at + 1), "m min mins minute minutes minutos s sec"))
      return {UnitFactor::Kind::kUnclear};
    return {.is_per_hour = is_among(word(at), "h hr")};
  }
  const bool is_times = (word(0) == "x" && is_ten(word(1))) ||
                        (is_ten(word(0)) && after.substr(0, after.find(word(0))).contains('*'));
  return {is_times ? UnitFactor::Kind::kUnclear : UnitFactor::Kind::kClear};
}

}  // namespace

Unit UnitFactor::applied_to(Unit unit) const {
  if (kind != Kind::kClear) return unit;
  if (is_per_hour && unit.is_energy) {
    std::string name(unit.name);
    if (const std::size_t at = name.find("Wh"); at != std::string::npos)
      unit = find_unit(name.erase(at + 1, 1)).value_or(unit);
  }
  unit.scale *= value;
  return unit;
}

UnitFactor find_unit_factor(std::string_view header, Quantity quantity) {
  const auto cut = quantity == Quantity::kPrice ? std::nullopt : cut_around_unit(header, quantity);
  if (!cut) return {};
  UnitFactor factor = factor_after(cut->after);
  if (factor.is_unreadable()) return factor;
  std::string_view before = cut->before;
  if (before.ends_with('(') || before.ends_with('[')) {
    // "Power x10 (kW)". Any other number there is a device's.
    before = before.substr(0, before.find_last_not_of(" ()[]") + 1);
    const auto outside = factor_that_ends(before);
    if (outside && outside->is_marked && outside->value != 1 && is_power_of_ten(outside->value))
      factor.kind = UnitFactor::Kind::kUnclear;
    return factor;
  }
  const auto lead = factor_that_ends(before);
  if (!lead || lead->value == 1) return factor;
  const bool opens_unit = lead->rest.ends_with('(') || lead->rest.ends_with('[') ||
                          ends_with_word(lead->rest, "in") || ends_with_word(lead->rest, "en");
  const bool is_round = is_power_of_ten(lead->value);
  if (is_round && (lead->is_marked || lead->value < 1 || (opens_unit && cut->unit.is_energy))) {
    factor.value = lead->value;
  } else if (lead->value < 1 || (is_round && (opens_unit || lead->value >= 1000)) ||
             (opens_unit && cut->unit.is_energy)) {
    factor = {UnitFactor::Kind::kMayBeRating, lead->value};
  }
  return factor;
}

std::optional<Unit> find_scaled_unit(std::string_view text, Quantity quantity) {
  const auto plain = find_unit(text, quantity);
  const auto cut = quantity == Quantity::kPrice ? std::nullopt : cut_around_unit(text, quantity);
  if (!cut) return plain;
  UnitFactor factor = factor_after(cut->after);
  const auto lead = factor_that_ends(cut->before);
  if (!lead && !factor.is_per_hour) return plain;
  if (!split_words(lead ? lead->rest : std::string_view(cut->before)).empty() ||
      split_words(cut->after).size() > (factor.is_per_hour ? 1U : 0U)) {
    return std::nullopt;
  }
  if (lead) factor.value = lead->value;
  return factor.applied_to(cut->unit);
}

std::string describe_unit(const Unit& unit) {
  const auto named = find_unit(unit.name, unit.quantity);
  if (!named || named->name != unit.name || named->scale == unit.scale)
    return std::string(unit.name);
  return fmt::format("{:g} {}", unit.scale / named->scale, unit.name);
}

}  // namespace pampero::formats
