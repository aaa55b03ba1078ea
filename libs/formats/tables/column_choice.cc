#include "formats/tables/column_choice.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/error.h"
#include "formats/tables/column_names.h"
#include "formats/tables/encoding.h"
#include "formats/tables/pressure_levels.h"
#include "formats/tables/unit_factor.h"
#include "formats/tables/weather_columns.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

std::string list_headers(std::span<const std::string> headers) {
  constexpr std::size_t kMostShown = 30;
  std::vector<std::string> shown;
  for (const std::string& header : headers) {
    if (!header.empty() && shown.size() < kMostShown) shown.push_back(quote(header));
  }
  return fmt::format("{}{}", fmt::join(shown, ", "), shown.size() == kMostShown ? ", ..." : "");
}

bool is_wind_component(std::string_view variable) {
  return !variable.starts_with("wind_") && quantity_of(variable) == Quantity::kSpeed;
}

/// Whether the headers differ only in a number or a letter, as in "WTG01 Power" and "WTG02 Power".
bool are_of_devices(std::span<const std::string> headers) {
  const auto stem = [](const std::string& header) {
    std::vector<std::string> words = split_words(fold(header));
    std::erase_if(words, [](const std::string& word) {
      return word.size() == 1 || absl::ascii_isdigit(word.front());
    });
    return words;
  };
  return std::ranges::all_of(headers.subspan(1), [&](const std::string& header) {
    return header != headers.front() && stem(header) == stem(headers.front());
  });
}

class ColumnChooser {
 public:
  ColumnChooser(const ColumnList& list, TableKind kind, const TableOptions& options,
                Findings& findings)
      : list_(list), kind_(kind), options_(options), findings_(findings) {
    for (std::size_t i = 0; i < list.headers.size(); ++i) {
      meanings_.push_back(interpret_header(list.headers[i], list.units[i]));
      read_as_weather(list, i, is_weather(), meanings_.back());
      // Any other column is better than "Yield (kWh/kWp)".
      constexpr int kUnreadable = 200;
      const auto quantity = quantity_of(meanings_.back().variable);
      if (quantity && find_unit_factor(list.headers[i], *quantity).is_unreadable())
        meanings_.back().fit -= kUnreadable;
    }
  }

  std::vector<ReadColumn> choose() {
    take_named();
    for (const auto& [key, columns] : best_candidates()) {
      if (columns.size() == 1) {
        take(columns.front());
      } else {
        report_tie(columns);
      }
    }
    std::erase_if(chosen_, [&](const ReadColumn& c) { return lacks_other_component(c); });
    if (chosen_.empty()) {
      refuse_device_columns();
      throw InputError(fmt::format(
          "{}: no column is known as a variable that is needed here; name one in columns (--column "
          "VARIABLE=HEADER). The headers are {}",
          list_.place, list_headers(list_.headers)));
    }
    warn_of_doubtful_levels();
    if (is_weather()) complete_weather_columns(list_, meanings_, options_, chosen_);
    describe();
    return std::move(chosen_);
  }

 private:
  [[nodiscard]] bool is_weather() const {
    return kind_ == TableKind::kWeather ||
           (kind_ == TableKind::kAny && (list_.has_runs || options_.issue_time));
  }

  void take_named() {
    for (const auto& [variable, header] : options_.columns) {
      if (header.empty() || !quantity_of(variable)) continue;
      if (!serves(kind_, variable)) {
        throw InputError(fmt::format("{}: this kind of table takes no {}; remove it from columns",
                                     list_.place, variable));
      }
      take({.variable = variable, .index = find_named_column(list_.headers, header, list_.place)});
    }
  }

  /// For each variable that the user has not named, the columns that fit it best.
  [[nodiscard]] std::map<std::string, std::vector<ReadColumn>> best_candidates() const {
    const bool has_clear_sky =
        std::ranges::count(meanings_, "clear_sky_ghi", &ColumnMeaning::variable) > 0;
    std::map<std::string, std::vector<ReadColumn>> best;
    for (std::size_t i = 0; i < meanings_.size(); ++i) {
      const ColumnMeaning& meaning = meanings_[i];
      ReadColumn column{.variable = meaning.variable, .index = i};
      if (kind_ == TableKind::kClearSky && !has_clear_sky && column.variable == "ghi") {
        column.variable = "clear_sky_ghi";
      }
      if (column.variable.starts_with("wind_")) column.height_m = meaning.height_m;
      if (!serves(kind_, column.variable) || options_.columns.contains(column.variable) ||
          is_taken(i) || (meaning.is_forecast && kind_ != TableKind::kWeather && !list_.has_runs)) {
        continue;
      }
      std::vector<ReadColumn>& rivals = best[column.key()];
      const int best_fit = rivals.empty() ? meaning.fit : meanings_[rivals.front().index].fit;
      if (meaning.fit > best_fit) rivals.clear();
      if (meaning.fit >= best_fit) rivals.push_back(column);
    }
    return best;
  }

  void take(ReadColumn column) {
    const ColumnMeaning& meaning = meanings_[column.index];
    const std::string header = quote(list_.headers[column.index]);
    const auto stated = options_.units.find(column.variable);
    const Quantity quantity = *quantity_of(column.variable);
    column.unit = stated != options_.units.end() ? find_scaled_unit(stated->second, quantity)
                                                 : unit_in_file(column, quantity);
    if (!column.unit && is_of_weather_alone(column.variable)) {
      column.unit = find_unit(stated_unit(list_, column.index), quantity);
    }
    const std::string cure = fmt::format("set units (--unit {}=UNIT)", column.variable);
    if (!column.unit && !list_.units[column.index].empty() && !is_angle_or_heat(column)) {
      throw InputError(fmt::format("{}: {} is in {}, which is no known unit of {}; {}", list_.place,
                                   header, quote(list_.units[column.index]), column.variable,
                                   cure));
    }
    const bool is_plain = to_key(list_.headers[column.index]) == column.variable;
    if (!column.unit && !is_plain && !is_angle_or_heat(column) &&
        (quantity_of(column.variable) == Quantity::kPower || !meaning.units.empty())) {
      findings_.warnings.push_back(fmt::format(
          "{}: {} shows no unit of {}, and is taken to be in {}; if it is not, {}", list_.place,
          header, column.variable, plain_unit(*quantity_of(column.variable)).name, cure));
    }
    column.header = list_.headers[column.index];
    chosen_.push_back(std::move(column));
  }

  std::optional<Unit> unit_in_file(const ReadColumn& column, Quantity quantity) {
    if (const auto apart = find_scaled_unit(list_.units[column.index], quantity)) return apart;
    const auto unit = meanings_[column.index].unit_of(quantity);
    if (!unit) return std::nullopt;
    const std::string& header = list_.headers[column.index];
    const UnitFactor factor = find_unit_factor(header, quantity);
    const auto say = [&](std::string_view problem, std::string_view example) {
      return fmt::format("{}: {} {} in units (--unit {}=\"{} {}\")", list_.place, quote(header),
                         problem, column.variable, example, unit->name);
    };
    if (factor.kind == UnitFactor::Kind::kPerSize) {
      throw InputError(say(
          "is per unit of the plant's size; name another column, or give that size as a multiplier",
          "250"));
    }
    if (factor.kind == UnitFactor::Kind::kUnclear) {
      throw InputError(say(
          "has a factor that could multiply or divide; give what a value of 1 stands for", "0.1"));
    }
    if (factor.kind == UnitFactor::Kind::kMayBeRating) {
      findings_.warnings.push_back(say(
          fmt::format("is read in {}, with the number as a rating; if it is a multiplier, say so",
                      unit->name),
          fmt::format("{:g}", factor.value)));
    }
    return factor.applied_to(*unit);
  }

  void warn_of_doubtful_levels() {
    std::vector<std::string> as_heights;
    std::vector<std::string> as_levels;
    for (std::size_t i = 0; i < list_.headers.size(); ++i) {
      const std::string& header = list_.headers[i];
      const auto own = std::ranges::find(chosen_, i, &ReadColumn::index);
      const bool is_chosen = own != chosen_.end();
      if (is_chosen ? options_.columns.contains(own->variable) ||
                          !(is_weather() || is_wind_component(own->variable))
                    : !is_weather()) {
        continue;
      }
      const Level level = level_of(header, list_.headers);
      if (level.is_doubtful && is_chosen != level.is_pressure)
        (is_chosen ? as_heights : as_levels).push_back(header);
    }
    for (const auto& [headers, reading] :
         {std::pair{&as_heights, "metres"}, std::pair{&as_levels, "hPa"}}) {
      if (headers->empty()) continue;
      findings_.warnings.push_back(
          fmt::format("{}: the number in {} could be a height or a pressure level, and is read as "
                      "{}; to settle "
                      "it, put m or hPa after the number in the header",
                      list_.place, list_headers(*headers), reading));
    }
  }

  /// Their units are often no more than a degree sign, and a damaged one at that.
  static bool is_angle_or_heat(const ReadColumn& column) {
    return is_among(column.variable, "wind_direction temperature reflectance");
  }

  [[nodiscard]] std::string advice_on_devices(std::span<const std::string> headers) const {
    return fmt::format(
        "{}: {} look like one column for each turbine or inverter, and none is the whole plant's "
        "power; add a column with their sum, and name it in columns (--column power=HEADER). Name "
        "one of these only if the site is that device alone",
        list_.place, list_headers(headers));
  }

  /// For a table in which no column is known, since an inverter's power is not the plant's.
  void refuse_device_columns() const {
    std::vector<std::string> headers;
    for (std::size_t i = 0; i < meanings_.size(); ++i) {
      if (meanings_[i].unit_of(Quantity::kPower)) headers.push_back(list_.headers[i]);
    }
    if (serves(kind_, "power") && !options_.columns.contains("power") && headers.size() > 1 &&
        are_of_devices(headers))
      throw InputError(advice_on_devices(headers));
  }

  void report_tie(const std::vector<ReadColumn>& rivals) {
    std::vector<std::string> headers;
    headers.reserve(rivals.size());
    for (const ReadColumn& rival : rivals) headers.push_back(list_.headers[rival.index]);
    const std::string& variable = rivals.front().variable;
    std::string problem = fmt::format(
        "{}: {} could be any of {}; name one, by its header or number, in columns (--column "
        "{}=HEADER)",
        list_.place, variable, list_headers(headers), variable);
    if (variable == "power" && are_of_devices(headers)) problem = advice_on_devices(headers);
    const bool is_main = is_among(variable, "ghi power clear_sky_ghi") ||
                         std::ranges::count(headers, headers.front()) > 1;
    if (is_main && options_.columns.empty()) throw InputError(problem);
    findings_.warnings.push_back(problem + ". It is left out");
  }

  [[nodiscard]] bool is_taken(std::size_t index) const {
    return std::ranges::count(chosen_, index, &ReadColumn::index) > 0;
  }

  /// A lone "V12" is a voltage.
  [[nodiscard]] bool lacks_other_component(const ReadColumn& column) const {
    if (kind_ == TableKind::kWeather || !is_wind_component(column.variable)) return false;
    const std::string other = (column.variable[0] == 'u' ? "v" : "u") + column.variable.substr(1);
    return !options_.columns.contains(column.variable) && !options_.columns.contains(other) &&
           std::ranges::count(meanings_, other, &ColumnMeaning::variable) == 0;
  }

  void describe() {
    std::vector<std::string> unused = list_.headers;
    for (const ReadColumn& column : chosen_) {
      unused[column.index].clear();
      if (column.variable.starts_with(kOtherColumn)) continue;
      const Unit unit = column.unit.value_or(plain_unit(*quantity_of(column.variable)));
      findings_.notes.push_back(fmt::format("{} is {}, in {}", column.variable,
                                            quote(list_.headers[column.index]),
                                            describe_unit(unit)));
    }
    if (const std::string rest = list_headers(unused); !rest.empty()) {
      findings_.notes.push_back("not used: " + rest);
    }
  }

  const ColumnList& list_;
  TableKind kind_;
  const TableOptions& options_;
  Findings& findings_;
  std::vector<ColumnMeaning> meanings_;
  std::vector<ReadColumn> chosen_;
};

}  // namespace

std::size_t find_named_column(std::span<const std::string> headers, std::string_view wanted,
                              std::string_view place, std::string_view option) {
  using Spelling = std::string (*)(std::string_view);
  for (const Spelling spell : {+[](std::string_view text) { return composed(text); }, &to_key}) {
    const auto is_wanted = [&](const std::string& header) {
      return spell(header) == spell(wanted);
    };
    const auto count = std::ranges::count_if(headers, is_wanted);
    if (count == 1) return std::ranges::find_if(headers, is_wanted) - headers.begin();
    if (count > 1) {
      throw InputError(fmt::format("{}: {} columns are named {}; give the number of one, from 1",
                                   place, count, quote(wanted)));
    }
  }
  std::size_t number = 0;
  if (absl::SimpleAtoi(std::string(wanted), &number) && number >= 1 && number <= headers.size()) {
    return number - 1;
  }
  throw InputError(fmt::format("{}: no column is named {}; in {}, use one of {}", place,
                               quote(wanted), option, list_headers(headers)));
}

std::vector<ReadColumn> choose_columns(const ColumnList& list, TableKind kind,
                                       const TableOptions& options, Findings& findings) {
  return ColumnChooser(list, kind, options, findings).choose();
}

bool serves(TableKind kind, std::string_view variable) {
  if (!quantity_of(variable) || variable.starts_with(kOtherColumn)) return false;
  if (quantity_of(variable) == Quantity::kPrice) return kind == TableKind::kAny;
  if (is_of_weather_alone(variable)) return kind == TableKind::kWeather || kind == TableKind::kAny;
  switch (kind) {
    case TableKind::kMeasurements:
      return !is_among(variable, "clear_sky_ghi pressure") && !is_wind_component(variable);
    case TableKind::kWeather:
      return is_among(variable, "wind_speed wind_direction temperature pressure ghi dni dhi") ||
             is_wind_component(variable);
    case TableKind::kClearSky:
      return variable == "clear_sky_ghi";
    case TableKind::kAny:
      break;
  }
  return true;
}

}  // namespace pampero::formats
