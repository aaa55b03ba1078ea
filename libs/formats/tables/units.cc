#include "formats/tables/units.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <array>
#include <limits>

#include "core/location.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

struct SpeltUnit {
  Unit unit;
  /// With no punctuation.
  std::string_view spellings;
};

using enum Quantity;

/// The first of each quantity is the plain one.
constexpr auto kUnits = std::to_array<SpeltUnit>({
    {{"W/m²", kIrradiance}, "wm2 wm wpm2 wperm2 wattm2 wattsm2 wattsmeter2 wsqm"},
    {{"kW/m²", kIrradiance, 1e3}, "kwm2 kwm"},
    {{"Wh/m²", kIrradiance, 1, 0, true}, "whm2 whm whrm2"},
    {{"kWh/m²", kIrradiance, 1e3, 0, true}, "kwhm2 kwhm kwhrm2 kwhrm2day kwhm2day"},
    {{"J/m²", kIrradiance, 1 / 3600.0, 0, true}, "jm2 jm"},
    {{"kJ/m²", kIrradiance, 1e3 / 3600, 0, true}, "kjm2 kjm"},
    {{"J/cm²", kIrradiance, 1e4 / 3600, 0, true}, "jcm2"},
    {{"MJ/m²", kIrradiance, 1e6 / 3600, 0, true}, "mjm2 mjm mjm2day"},
    {{"cal/cm²", kIrradiance, 41'840.0 / 3600, 0, true}, "calcm2 langley langleys"},
    {{"MW", kPower}, "mw mwac mwmed megawatt megawatts"},
    {{"kW", kPower, 1e-3}, "kw kwac kilowatt kilowatts"},
    {{"W", kPower, 1e-6}, "w watt watts"},
    {{"GW", kPower, 1e3}, "gw"},
    {{"MWh", kPower, 1, 0, true}, "mwh"},
    {{"kWh", kPower, 1e-3, 0, true}, "kwh"},
    {{"Wh", kPower, 1e-6, 0, true}, "wh"},
    {{"GWh", kPower, 1e3, 0, true}, "gwh"},
    {{"m/s", kSpeed}, "ms ms1 mps msec mseg meterssecond metressecond"},
    {{"km/h", kSpeed, 1 / 3.6}, "kmh kmh1 kph kmph kmhr"},
    {{"knots", kSpeed, 1852 / 3600.0}, "kn kt kts knot knots nudos nos"},
    {{"mph", kSpeed, 0.44704}, "mph"},
    {{"ft/s", kSpeed, 0.3048}, "fts"},
    {{"degrees", kAngle}, "deg degree degrees gr grados graus"},
    {{"radians", kAngle, degrees(1)}, "radian radians"},
    {{"°C", kTemperature}, "c oc degc degreec degreesc celsius degreescelsius gradosc grausc"},
    {{"°F", kTemperature, 5 / 9.0, -160 / 9.0}, "f degf degreesf fahrenheit"},
    {{"K", kTemperature, 1, -273.15}, "k degk kelvin"},
    {{"hPa", kPressure}, "hpa mb mbar millibar millibars"},
    {{"Pa", kPressure, 0.01}, "pa"},
    {{"kPa", kPressure, 10}, "kpa"},
    {{"bar", kPressure, 1e3}, "bar"},
    {{"mmHg", kPressure, 1.333224}, "mmhg"},
    {{"inHg", kPressure, 33.86389}, "inhg"},
    {{"currency/MWh", kPrice}, "eurmwh usdmwh gbpmwh permwh"},
    {{"currency/kWh", kPrice, 1e3}, "eurkwh usdkwh gbpkwh perkwh"},
    {{"cents/kWh", kPrice, 10}, "ctkwh ckwh pkwh centskwh"},
    {{"fraction", kRatio}, "fraction pu"},
    {{"%", kRatio, 0.01}, "pct percent"},
});

/// Snowfall in cm or inches is of the snow itself, 7 cm of which hold 10 mm of water.
constexpr auto kWeatherUnits = std::to_array<SpeltUnit>({
    {{"%", kPercentage}, "pct percent"},
    {{"fraction", kPercentage, 100}, "fraction pu 01 1"},
    {{"oktas", kPercentage, 12.5}, "okta oktas octas"},
    {{"mm", kWater}, "mm kgm2 lm2"},
    {{"cm", kWater, 10}, "cm"},
    {{"m", kWater, 1000}, "m"},
    {{"inches", kWater, 25.4}, "in inch inches"},
    {{"mm of water", kSnowfall}, "mm kgm2 mmofwater"},
    {{"m of water", kSnowfall, 1000}, "m mofwater mofwaterequivalent"},
    {{"cm of snow", kSnowfall, 10 / 7.0}, "cm cmofsnow"},
    {{"inches of snow", kSnowfall, 25.4 / 7}, "in inch inches"},
    {{"m", kDepth}, "m"},
    {{"cm", kDepth, 0.01}, "cm"},
    {{"mm", kDepth, 0.001}, "mm"},
    {{"feet", kDepth, 0.3048}, "ft feet"},
    {{"inches", kDepth, 0.0254}, "in inch inches"},
    {{"its own unit", kOther}, ""},
});

std::string unit_spelling(std::string_view text) {
  std::string spelling = absl::StrJoin(split_words(fold(text)), "");
  if (spelling.empty() && text.contains('%')) spelling = "pct";
  if (spelling.empty() && fold(text).contains("°")) spelling = "deg";
  return spelling;
}

}  // namespace

std::optional<Unit> find_unit(std::string_view text, Quantity quantity) {
  const std::string spelling = unit_spelling(text);
  for (const auto& [unit, spellings] : kWeatherUnits) {
    if (unit.quantity == quantity && is_among(spelling, spellings)) return unit;
  }
  const auto unit = find_unit(text);
  return unit && unit->quantity == quantity ? unit : std::nullopt;
}

std::optional<Unit> find_unit(std::string_view text) {
  const std::string spelling = unit_spelling(text);
  for (const auto& [unit, spellings] : kUnits) {
    if (is_among(spelling, spellings)) return unit;
  }
  return std::nullopt;
}

Unit plain_unit(Quantity quantity) {
  for (const SpeltUnit& spelt : kWeatherUnits) {
    if (spelt.unit.quantity == quantity) return spelt.unit;
  }
  return std::ranges::find(kUnits, quantity, [](const auto& u) { return u.unit.quantity; })->unit;
}

double most_possible(Quantity quantity) {
  switch (quantity) {
    case kIrradiance:
      return 2000;
    case kPower:
      return 9000;
    case kSpeed:
      return 95;
    case kAngle:
      return 360;
    case kTemperature:
      return 70;
    case kPressure:
      return 1200;
    case kPrice:
      return 1e8;  // Some currencies are small.
    case kPercentage:
      return 110;
    case kWater:
    case kSnowfall:
      return 900;
    case kDepth:
      return 50;
    case kOther:
      return std::numeric_limits<double>::infinity();
    case kRatio:
      break;
  }
  return 2;
}

std::optional<Quantity> quantity_of(std::string_view variable) {
  if (is_among(variable, "ghi dni dhi gti satellite_ghi clear_sky_ghi")) return kIrradiance;
  if (is_among(variable, "power setpoint")) return kPower;
  if (is_among(variable, "wind_speed wind_gust")) return kSpeed;
  if (is_among(variable, "cloud_cover humidity")) return kPercentage;
  if (variable == "precipitation") return kWater;
  if (variable == "snowfall") return kSnowfall;
  if (variable == "snow_depth") return kDepth;
  if (variable.starts_with(kOtherColumn)) return kOther;
  if (variable == "wind_direction") return kAngle;
  if (variable == "temperature") return kTemperature;
  if (variable == "pressure") return kPressure;
  if (is_among(variable, "day_ahead surplus shortfall imbalance")) return kPrice;
  if (variable == "reflectance") return kRatio;
  if (variable.size() > 1 && variable.size() < 6 && is_among(variable.substr(0, 1), "u v") &&
      std::ranges::all_of(variable.substr(1), absl::ascii_isdigit)) {
    return kSpeed;
  }
  return std::nullopt;
}

}  // namespace pampero::formats
