#include "formats/tables/weather_columns.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <array>

#include "core/missing.h"
#include "formats/tables/numbers.h"
#include "formats/tables/pressure_levels.h"
#include "formats/tables/row_reader.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

struct WeatherName {
  std::string_view variable;
  /// With no punctuation.
  std::string_view spellings;
  int fit = 110;
};

constexpr auto kWeatherNames = std::to_array<WeatherName>({
    {"cloud_cover",
     "cloudcover cloudiness cloud clouds tcc tcdc clct cloudareafraction cloudfraction skycover "
     "nubosidad nebulosidade coberturadenubes coberturadenuvens"},
    {"humidity",
     "humidity relativehumidity rh relhum r2 2r humedad humedadrelativa umidade umidaderelativa"},
    {"precipitation",
     "precipitation precip prcp precipitationamount tp apcp totprec precipitacion precipitacao"},
    {"precipitation", "rain rainfall lluvia chuva", 100},
    {"snowfall", "snowfall sf nevada"},
    {"snow_depth", "snowdepth sde snod hsnow snowheight"},
    {"wind_gust",
     "windgust windgusts gust gusts windgustspeed windspeedofgust fg ifg vmax rafaga rafagas racha "
     "rajada rajadas"},
    {"pressure", "sp"},
    {"ghi", "sdswrf avgsdswrf msdwswrf"},
    {"dhi", "aswdifds vddsf"},
});

/// A header's words, less its unit.
struct NameAndUnit {
  explicit NameAndUnit(std::string_view header) {
    const std::size_t bracket = header.find_first_of("([%");
    words = split_words(fold(header.substr(0, bracket)));
    if (bracket != std::string_view::npos) {
      unit = header.substr(bracket);
    } else if (words.size() > 1 && !absl::ascii_isdigit(words[words.size() - 2].front()) &&
               is_among(words.back(), "mm cm m in inch ft pct percent fraction ms kmh kn kt mph")) {
      unit = words.back();
      words.pop_back();
    }
  }

  [[nodiscard]] std::string joined() const { return absl::StrJoin(words, ""); }

  std::vector<std::string> words;
  std::string unit;
};

const WeatherName* find_weather_name(NameAndUnit name) {
  for (int attempt = 0; attempt < 2; ++attempt) {
    const std::string joined = name.joined();
    for (const WeatherName& known : kWeatherNames) {
      if (is_among(joined, known.spellings)) return &known;
    }
    std::erase_if(name.words, [](const std::string& word) {
      return is_among(word,
                      "2 10 m at above ground surface sfc total entire atmosphere mean avg hourly "
                      "forecast accumulated");
    });
  }
  return nullptr;
}

bool has_header(const ColumnList& list, std::string_view names) {
  return std::ranges::any_of(list.headers, [&](const std::string& header) {
    return is_among(NameAndUnit(header).joined(), names);
  });
}

/// The header as a name that is safe in any output.
std::string own_name(std::string_view header) {
  std::string name;
  for (const char c : fold(header)) {
    if (absl::ascii_isalnum(c) || !absl::ascii_isascii(c)) {
      name += c;
    } else if (!name.empty() && !name.ends_with('_')) {
      name += '_';
    }
  }
  if (name.ends_with('_')) name.pop_back();
  return name;
}

/// Columns that say where a row belongs, and nothing of the weather.
bool is_bookkeeping(std::string_view name) {
  return is_among(name,
                  "step lead lead_time lead_h horizon fhr number member id site site_id zoneid "
                  "location_id index level surface heightaboveground entireatmosphere atmosphere "
                  "meansea elevation altitude x y year month day hour minute expver targetvar "
                  "time valid_time issue_time date") ||
         name.starts_with("unnamed");
}

std::optional<std::size_t> find_model_column(const ColumnList& list, const TableOptions& options) {
  if (const auto named = options.columns.find("model"); named != options.columns.end()) {
    if (named->second.empty()) return std::nullopt;
    return find_named_column(list.headers, named->second, list.place);
  }
  const auto found = std::ranges::find_if(list.headers, [](const std::string& header) {
    return is_among(own_name(header), "model modelo weather_model nwp_model model_name");
  });
  if (found == list.headers.end()) return std::nullopt;
  return found - list.headers.begin();
}

}  // namespace

bool is_of_weather_alone(std::string_view variable) {
  return is_among(variable, "cloud_cover humidity precipitation snowfall snow_depth wind_gust");
}

std::string stated_unit(const ColumnList& list, std::size_t column) {
  return list.units[column].empty() ? NameAndUnit(list.headers[column]).unit : list.units[column];
}

void read_as_weather(const ColumnList& list, std::size_t column, bool is_weather,
                     ColumnMeaning& meaning) {
  const bool is_plain = is_of_weather_alone(meaning.variable);
  const bool is_component =
      !meaning.variable.starts_with("wind_") && quantity_of(meaning.variable) == Quantity::kSpeed;
  if ((is_weather || is_plain || is_component) && !meaning.variable.empty() &&
      level_of(list.headers[column], list.headers).is_pressure) {
    meaning.variable.clear();
  }
  if (!is_weather && !is_plain) return;
  const NameAndUnit name(list.headers[column]);
  if (meaning.variable == "temperature" && meaning.height_m == 2) ++meaning.fit;
  if (is_among(name.joined(), "si10 si80 si100 si200")) {
    meaning = {.variable = "wind_speed", .height_m = std::stoi(name.words.back()), .fit = 100};
  }
  const WeatherName* known = find_weather_name(name);
  if (known == nullptr) return;

  const Quantity quantity = *quantity_of(known->variable);
  std::string unit_text = stated_unit(list, column);
  if (unit_text.empty() && is_among(name.joined(), "tp sf tcc")) {
    // ECMWF counts these in metres and fractions, and NCEP in mm and %. The light tells whose it
    // is.
    if (has_header(list, "ssrd")) {
      unit_text = quantity == Quantity::kPercentage ? "fraction" : "m";
    } else if (quantity != Quantity::kPercentage && !has_header(list, "dswrf sdswrf avgsdswrf")) {
      return;
    }
  }
  const auto unit = find_unit(unit_text, quantity);
  meaning = {.fit = is_plain ? meaning.fit : known->fit};
  if (unit) meaning.units = {*unit};
  // Under a unit that is not known, such as mm/h, it keeps its own name.
  if (unit || unit_text.empty()) meaning.variable = known->variable;
}

void complete_weather_columns(const ColumnList& list, std::span<const ColumnMeaning> meanings,
                              const TableOptions& options, std::vector<ReadColumn>& chosen) {
  for (ReadColumn& column : chosen) {
    const std::vector<std::string> words = header_words(list.headers[column.index]);
    const auto says = [&](std::string_view any) {
      return std::ranges::any_of(words, [&](const auto& word) { return is_among(word, any); });
    };
    column.is_instant = quantity_of(column.variable) == Quantity::kIrradiance &&
                        says("instant instantaneous inst instantanea");
    column.may_be_total =
        is_among(column.variable, "precipitation snowfall") && says("tp sf apcp tot accumulated");
  }
  if (const auto model = find_model_column(list, options)) {
    chosen.push_back({.variable = std::string(kModelColumn), .index = *model});
  }
  for (std::size_t i = 0; i < list.headers.size(); ++i) {
    const std::string& meant = meanings[i].variable;
    const auto named = options.columns.find(meant);
    std::string name = own_name(list.headers[i]);
    if (quantity_of(name) && level_of(name, list.headers).is_pressure) name += "hpa";
    if (name.empty() || name == "model" || is_bookkeeping(name) || quantity_of(name) ||
        is_among(meant, "power setpoint") ||
        (named != options.columns.end() && named->second.empty())) {
      continue;
    }
    const std::string variable = std::string(kOtherColumn) + name;
    if (std::ranges::none_of(chosen, [&](const ReadColumn& column) {
          return column.index == i || column.variable == variable;
        })) {
      chosen.push_back({.variable = variable, .index = i});
    }
  }
}

double read_other_cell(RowReader& rows, ReadColumn& column) {
  const std::string_view cell = rows.text(column.index);
  if (column.variable == kModelColumn) {
    constexpr std::size_t kMostModels = 200;
    std::string name = absl::AsciiStrToLower(std::string(cell));
    std::erase_if(name, absl::ascii_iscntrl);
    const auto place = std::ranges::find(column.labels, name) - column.labels.begin();
    if (place == std::ssize(column.labels)) column.labels.push_back(name);
    if (column.labels.size() > kMostModels) {
      rows.fail(
          "the table names over 200 models; if that column holds something else, leave it out in "
          "columns (--column model=)");
    }
    return static_cast<double>(place);
  }
  if (const auto [with_point, with_comma] = read_number(cell); !with_point && !with_comma) {
    return kMissing;
  }
  return rows.number(column.index);
}

}  // namespace pampero::formats
