#include "formats/weather/grib_sampler.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "formats/tables/words.h"
#include "formats/weather/grib_message.h"

namespace pampero::formats {
namespace {

struct GribVariable {
  std::string_view column;
  /// ecCodes' names, and GRIB 2's "discipline.category.number" where its names vary by centre.
  std::string_view names;
  std::string_view level_types;
};

constexpr auto kGribVariables = std::to_array<GribVariable>({
    {"pressure", "sp pres", "surface"},
    {"ghi", "ssrd dswrf sdswrf avg_sdswrf msdwswrf grad glrad", "surface"},
    {"direct", "aswdir_s fdir", "surface"},
    {"dhi", "aswdifd_s", "surface"},
    {"cloud_cover", "tcc 0.6.1", "atmosphere entireAtmosphere atmosphereSingleLayer surface"},
    {"precipitation", "tp 0.1.8 0.1.52", "surface"},
    {"snowfall", "sf", "surface"},
    {"snow_depth", "sde 0.1.11", "surface"},
    {"wind_gust", "gust 10fg 10fg3 10fg6 i10fg 0.2.22", "surface heightAboveGround"},
});

/// The column of a variable that is given at a height, or nothing.
std::string column_at_height(const GribMessage& message, const std::string& full_name,
                             std::string_view level_type) {
  constexpr long kHighestM = 500;
  // ECMWF's GRIB 1 puts "10u" and "2t" at the surface, with the height only in the name.
  const std::size_t digits =
      std::ranges::find_if_not(full_name, absl::ascii_isdigit) - full_name.begin();
  if (digits > 3 || (digits == 0 && level_type != "heightAboveGround")) return "";
  const long height = digits > 0 ? std::stol(full_name) : message.number("level").value_or(0);
  if (height <= 0 || height > kHighestM || is_among(message.text("stepType"), "max min")) return "";
  const std::string name = full_name.substr(digits);
  if (is_among(name, "u v")) return fmt::format("{}{}", name, height);
  if (is_among(name, "si ws")) return fmt::format("wind_speed@{}", height);
  if (name == "wdir") return fmt::format("wind_direction@{}", height);
  if (height > 2) return "";
  return name == "t" ? "temperature" : name == "r" ? "humidity" : name == "d" ? "dew_point" : "";
}

std::string grib_column(const GribMessage& message) {
  const std::string name = absl::AsciiStrToLower(message.text("shortName"));
  const std::string level_type = message.text("typeOfLevel");
  const std::string code = fmt::format("{}.{}.{}", message.number("discipline").value_or(-1),
                                       message.number("parameterCategory").value_or(-1),
                                       message.number("parameterNumber").value_or(-1));
  for (const GribVariable& known : kGribVariables) {
    if ((is_among(name, known.names) || is_among(code, known.names)) &&
        is_among(level_type, known.level_types)) {
      return std::string(known.column);
    }
  }
  // In NCEP's other models, this is the visible part alone.
  if (name == "vddsf" && grib_model(message) == "hrrr") return "dhi";
  return column_at_height(message, name, level_type);
}

/// Probabilities, percentiles, errors and deviations go under the name of the value itself.
bool is_about_spread(const GribMessage& message) {
  const long form = message.number("productDefinitionTemplateNumber").value_or(0);
  const long derived = message.number("derivedForecast").value_or(0);
  return is_among(std::to_string(form), "5 6 7 9 10") ||
         !is_among(std::to_string(derived), "0 1 6");
}

/// Nothing for water that is given as a rate.
std::optional<ModelField::Kind> kind_of_field(const GribMessage& message, const ModelField& field) {
  using enum ModelField::Kind;
  const std::string step_type = message.text("stepType");
  const std::string units = message.text("units");
  if (is_among(field.column, "precipitation snowfall")) {
    return step_type == "accum" || !units.contains("s**-1") ? std::optional(kSum) : std::nullopt;
  }
  if (!is_among(field.column, "ghi direct dhi cloud_cover")) return kInstant;
  if (units.starts_with('J') || step_type == "accum") return kSum;
  return field.from < field.to || step_type == "avg" ? kMean : kInstant;
}

void to_plain_unit(ModelField& field, std::string_view units) {
  const bool in_metres = units == "m" || units.starts_with("m of");
  const double scale = field.column == "pressure"                            ? 0.01
                       : field.column == "cloud_cover" && units == "(0 - 1)" ? 100
                       : field.kind == ModelField::Kind::kSum && in_metres   ? 1000
                                                                             : 1;
  const double offset = is_among(field.column, "temperature dew_point") ? -273.15 : 0;
  for (double& value : field.values) value = value * scale + offset;
}

}  // namespace

std::string grib_model(const GribMessage& message) {
  // By centre and generating process. GFS's first step has the number of its analysis.
  static const std::map<std::pair<std::string, long>, std::string> kModels{
      {{"kwbc", 81}, "gfs"},    {{"kwbc", 96}, "gfs"},  {{"kwbc", 83}, "hrrr"},
      {{"kwbc", 84}, "nam"},    {{"kwbc", 104}, "nbm"}, {{"kwbc", 105}, "rap"},
      {{"kwbc", 107}, "gefs"},  {{"edzw", 1}, "icon"},  {{"edzw", 2}, "icon-eu"},
      {{"edzw", 11}, "icon-d2"}};
  const std::string centre = message.text("centre");
  const auto known =
      kModels.find({centre, message.number("generatingProcessIdentifier").value_or(0)});
  return known != kModels.end() ? known->second : centre == "ecmf" ? "ecmwf" : centre;
}

const GridPoints& GribSampler::points(const GribMessage& message) {
  const std::string grid = message.text("md5GridSection");
  if (!points_.contains(grid)) points_.emplace(grid, find_grid_points(message, places_));
  return points_.at(grid);
}

std::optional<ModelField> GribSampler::sample(const GribMessage& message) {
  ModelField field{.column = grib_column(message)};
  if (field.column.empty() || is_about_spread(message)) return std::nullopt;
  std::tie(field.from, field.to) = message.period();
  const auto kind = kind_of_field(message, field);
  if (!kind) return std::nullopt;
  field.kind = *kind;
  // A sum with no stated start runs from that of the run.
  if (kind == ModelField::Kind::kSum && field.from == field.to) field.from = message.issue_time();

  const GridPoints& nearest = points(message);
  field.values = message.values_at(nearest.indices, scratch_);
  to_plain_unit(field, message.text("units"));
  if (field.column.starts_with('u') && message.number("uvRelativeToGrid") == 1) {
    field.rotation_rad = nearest.rotation_rad;
  }
  return field;
}

}  // namespace pampero::formats
