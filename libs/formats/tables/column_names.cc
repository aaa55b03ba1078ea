#include "formats/tables/column_names.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>

#include "formats/tables/price_names.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

/// What a word can say about a column.
enum Idea : unsigned {
  kLight = 1U << 0,
  kGlobal = 1U << 1,
  kHorizontal = 1U << 2,
  kDirect = 1U << 3,
  kDiffuse = 1U << 4,
  kTilted = 1U << 5,
  kClear = 1U << 6,
  kSatellite = 1U << 7,
  kReflectance = 1U << 8,
  kOutput = 1U << 9,
  kActive = 1U << 10,
  kLimit = 1U << 11,
  kWind = 1U << 12,
  kVelocity = 1U << 13,
  kBearing = 1U << 14,
  kEastward = 1U << 15,
  kNorthward = 1U << 16,
  kHeat = 1U << 17,
  kAir = 1U << 18,
  kBarometer = 1U << 19,
  kPredicted = 1U << 20,
  /// Names a variable only together with a unit: "Solar (MW)", "P (hPa)".
  kVague = 1U << 21,
  kSomethingElse = 1U << 22,
  kPlane = 1U << 23,
  kLifetime = 1U << 24,
  kToday = 1U << 25,
};

/// Words that follow each other in a header are also looked up joined.
constexpr auto kVocabulary = std::to_array<std::pair<unsigned, std::string_view>>({
    {kLight,
     "irradiance irradiation radiation irradiancia irradiacion irradiacao radiacion "
     "radiacao irr irrad rad pyranometer piranometro solarradiation solarirradiance "
     "solarrad srad slr insolation shortwave einstrahlung strahlung irraggiamento"},
    {kLight | kGlobal, "global glob globale globalstrahlung"},
    {kLight | kGlobal | kHorizontal,
     "ghi igh gh swd swdown ssrd dswrf rsds dwsolar allskysfcswdwn globalhorizontal globhor"},
    {kPlane, "plane plano"},
    {kHorizontal, "horizontal horiz hor"},
    {kLight | kDirect, "dni bni direct directa direta beam directnormal allskysfcswdni"},
    {kLight | kDiffuse, "dhi diffuse difusa dif diffhor allskysfcswdiff"},
    {kLight | kTilted,
     "gti poa gpoa gii gi globinc tilted inclined inclinada inclinado planeofarray "
     "inplane coplanar"},
    {kLight | kClear, "clearsky clear clrsky cs cieloclaro cielodespejado ceuclaro ceulimpo"},
    {kLight | kClear | kGlobal, "clearskyghi ghics ghiclear clrskysfcswdwn"},
    {kSatellite, "satellite satelite satelital sat"},
    {kReflectance, "reflectance reflectancia refletancia"},
    {kOutput,
     "output generation generacion geracao production produccion producao energy energia "
     "yield generated generada gerada valgeracao energie erzeugung einspeisung ertrag produzione "
     "productie opbrengst"},
    {kLifetime, "cumulative accumulated acumulada acumulado lifetime counter kumuliert cumulee"},
    {kLifetime | kOutput, "etotal zahlerstand zaehlerstand gesamtertrag meterreading meterstand"},
    {kToday, "today hoy hoje heute"},
    {kToday | kOutput, "etoday eday tagesertrag"},
    {kOutput | kActive,
     "power potencia pot pwr pac activepower acpower realpower poweroutput "
     "windpower solarpower pvpower potenciaactiva potenciaativa leistung wirkleistung "
     "puissance potenza vermogen"},
    {kLimit, "setpoint consigna limit limite curtailmentlimit"},
    {kWind, "wind viento vento"},
    {kVelocity, "speed velocidad velocidade vel spd velocity intensidad"},
    {kBearing, "direction direccion direcao dir"},
    {kWind | kVelocity,
     "windspeed ws wspd wspeed windspd vv velviento velvento windgeschwindigkeit"},
    {kWind | kBearing, "winddirection wd wdir winddir dv dirviento dirvento windrichtung"},
    {kEastward, "u ugrd uwind eastward zonal"},
    {kNorthward, "v vgrd vwind northward meridional"},
    {kHeat, "temperature temperatura temperatur temp tmp"},
    {kHeat | kAir,
     "airtemperature airtemp tempair tair tamb ta t2m airtc drybulb bulboseco "
     "ambienttemperature"},
    {kAir,
     "air aire ar ambient ambiente amb outdoor outside exterior atmospheric atmosferica "
     "barometric barometrica atm"},
    {kBarometer, "pressure presion pressao pres press baro bp ps patm surfacepressure airpressure"},
    {kPredicted,
     "forecast forecasted predicted prediction pred fcst nwp pronostico pronosticada "
     "prevision prevista previsto previsao"},
    {kVague, "solar pv fv fotovoltaica eolica p g t value valor"},
    {kSomethingElse,
     "max maximum maxima maximo min minimum minima minimo std stdev stddev sd sigma deviation "
     "desvio desviacion variance gust gusts rafaga racha rajada raj peak pico flag flags qc "
     "quality "
     "status estado count error uncertainty units unit index ratio factor theoretical teorica "
     "expected esperada available disponible disponivel possible potential nominal rated installed "
     "instalada capacity curve reactive reactiva reativa apparent aparente dc kvar mvar kva mva mv "
     "volt volts voltage current frequency consumption consumo load demand demanda import imported "
     "loss losses curtailed verbrauch bezug consommation "
     "module modulo panel painel cell celula celda inverter inversor battery nacelle rotor "
     "generator gearbox bearing soil suelo solo water dew dewpoint rocio orvalho wet humedo umido "
     "chill vapor vapour msl sealevel niveldelmar niveldomar netradiation longwave lw ir uv uva "
     "uvb "
     "par reflected reflejada refletida upwelling albedo rear back toa extraterrestrial "
     "terrestrial zenith azimuth elevation angle duration bhi directradiation vertical yaw"},
    {0,
     "avg average averaged mean media medio med promedio prom of the at in on de del do da dos "
     "la el en em no na a ao al y e hourly horaria horario measured medida medido observed obs "
     "actual real total ac lv active activa ativa net neta liquida plant planta usina parque "
     "farm site station estacion estacao nivel surface superficie sfc normal ins inst instantanea "
     "aggregated export exported sensor "
     "hub height component downwelling downward incident incidente from smp wvc wvt tot sum"},
});

std::optional<unsigned> ideas_of(std::string_view word) {
  for (const auto& [ideas, words] : kVocabulary) {
    if (is_among(word, words)) return ideas;
  }
  return std::nullopt;
}

/// A header taken apart.
struct HeaderParts {
  unsigned ideas = 0;
  int unknown_words = 0;
  std::optional<int> bare_number;
  ColumnMeaning meaning;

  [[nodiscard]] bool has(unsigned any_of) const { return (ideas & any_of) != 0; }

  /// Each takes a piece off the front of `words`, and returns how many words that was.
  std::size_t take_number(std::span<const std::string> words) {
    int number = 0;
    if (!absl::SimpleAtoi(words[0], &number)) return 1;
    const auto word = [&](std::size_t i) { return i < words.size() ? words[i] : ""; };
    if (is_among(word(1), "m meters metres metros") && word(2) != "s") {
      meaning.height_m = number;
      return 2;
    }
    // A pressure level, as in wind_speed_850hPa.
    if (word(1) + word(2) == "hpa" || is_among(word(1), "hpa mb mbar")) {
      ideas |= has(kBarometer) ? 0U : kSomethingElse;
    } else if (is_among(word(1), "min minute minutes minutos h")) {
      return 2;
    }
    bare_number = number;
    return 1;
  }

  std::size_t take_words(std::span<const std::string> words) {
    constexpr std::size_t kLongestPhrase = 5;
    for (std::size_t count = std::min(words.size(), kLongestPhrase); count > 0; --count) {
      std::string joined;
      for (const std::string& word : words.first(count)) joined += word;
      if (const auto found = ideas_of(joined)) {
        ideas |= *found;
        return count;
      }
      if (const auto unit = find_unit(joined)) {
        meaning.units.push_back(*unit);
        return count;
      }
    }
    ++unknown_words;
    return 1;
  }
};

HeaderParts take_apart(std::string_view header) {
  constexpr std::size_t kMostWords = 24;
  const std::vector<std::string> words = header_words(header);
  HeaderParts parts;
  if (words.size() > kMostWords) return parts;
  for (std::span rest(words); !rest.empty();) {
    const bool is_number = absl::ascii_isdigit(rest.front().front());
    rest = rest.subspan(is_number ? parts.take_number(rest) : parts.take_words(rest));
  }
  return parts;
}

std::string name_irradiance(const HeaderParts& parts) {
  if (parts.has(kDirect | kDiffuse)) {
    if (parts.has(kClear | kTilted | kSatellite)) return "";
    if (parts.has(kDiffuse)) return "dhi";
    return parts.has(kHorizontal) ? "" : "dni";
  }
  if (parts.has(kTilted | kPlane) && !parts.has(kHorizontal))
    return parts.has(kClear | kSatellite) ? "" : "gti";
  if (parts.has(kClear)) return "clear_sky_ghi";
  return parts.has(kSatellite) ? "satellite_ghi" : "ghi";
}

std::string name_by_unit(const HeaderParts& parts) {
  if (parts.meaning.units.empty() || parts.unknown_words > 0) return "";
  switch (parts.meaning.units.back().quantity) {
    case Quantity::kIrradiance:
      return name_irradiance(parts);
    case Quantity::kPower:
      return "power";
    case Quantity::kSpeed:
      return "wind_speed";
    case Quantity::kTemperature:
      return "temperature";
    case Quantity::kPressure:
      return "pressure";
    default:
      return "";
  }
}

std::string name_variable(const HeaderParts& parts) {
  if (parts.has(kSomethingElse)) return "";
  if (parts.has(kLifetime | kToday)) {
    const auto unit = parts.meaning.unit_of(Quantity::kPower);
    return unit && unit->is_energy && !parts.has(kLimit) ? "power" : "";
  }
  if (parts.has(kLimit)) return parts.has(kHeat | kWind | kBarometer) ? "" : "setpoint";
  if (parts.has(kReflectance)) return "reflectance";
  // Plants have many thermometers and gauges, so only a plain name is taken for the air's.
  if (parts.has(kHeat | kBarometer)) {
    if (parts.unknown_words > 0 || parts.has(kLight | kWind | kOutput)) return "";
    return parts.has(kHeat) ? "temperature" : "pressure";
  }
  if (parts.has(kLight) &&
      (parts.meaning.unit_of(Quantity::kIrradiance) || !parts.meaning.unit_of(Quantity::kPower)))
    return name_irradiance(parts);
  if (parts.has(kOutput)) {
    return parts.meaning.unit_of(Quantity::kIrradiance) ? name_irradiance(parts) : "power";
  }
  if (parts.has(kEastward | kNorthward) && parts.meaning.height_m) {
    return (parts.has(kEastward) ? "u" : "v") + std::to_string(*parts.meaning.height_m);
  }
  if (parts.has(kBearing)) return "wind_direction";
  if (parts.has(kVelocity)) return "wind_speed";
  const bool is_unit_alone = parts.ideas == 0 && (parts.meaning.unit_of(Quantity::kPower) ||
                                                  parts.meaning.unit_of(Quantity::kIrradiance));
  return parts.has(kVague | kWind) || is_unit_alone ? name_by_unit(parts) : "";
}

}  // namespace

std::optional<Unit> ColumnMeaning::unit_of(Quantity quantity) const {
  const auto found = std::ranges::find(units.rbegin(), units.rend(), quantity, &Unit::quantity);
  if (found == units.rend()) return std::nullopt;
  return *found;
}

ColumnMeaning interpret_header(std::string_view header, std::string_view unit_text) {
  if (auto price = interpret_price_header(header, unit_text)) return *std::move(price);
  constexpr int kPlainName = 1000;
  HeaderParts parts = take_apart(header);
  ColumnMeaning& meaning = parts.meaning;
  if (const auto unit = find_unit(unit_text)) {
    meaning.units.push_back(*unit);
  } else if (!split_words(fold(unit_text)).empty()) {
    ++parts.unknown_words;
  }
  // "WS80" and "u100" are heights; "WS2" is the second anemometer.
  if (!meaning.height_m && parts.has(kWind | kEastward | kNorthward) && parts.bare_number >= 10 &&
      parts.bare_number <= 500) {
    meaning.height_m = std::exchange(parts.bare_number, std::nullopt);
  }
  meaning.is_forecast = parts.has(kPredicted);
  meaning.is_counter = parts.has(kLifetime | kToday);
  const bool is_plain = quantity_of(to_key(header)).has_value();
  meaning.variable = is_plain ? to_key(header) : name_variable(parts);

  const auto quantity = quantity_of(meaning.variable);
  const bool has_unit = quantity && meaning.unit_of(*quantity);
  if (!quantity ||
      (!has_unit && !is_plain && (parts.unknown_words > 0 || !meaning.units.empty()))) {
    meaning.variable.clear();
  } else if (is_plain) {
    meaning.fit = kPlainName;
  } else {
    const bool is_aloft = *quantity == Quantity::kTemperature && meaning.height_m > 3;
    meaning.fit = 100 + 4 * std::popcount(parts.ideas & ~(kVague | kPredicted | kPlane)) +
                  (has_unit ? 2 : 0) - (has_unit && meaning.unit_of(*quantity)->is_energy ? 1 : 0) -
                  (parts.bare_number ? 1 : 0) - 20 * parts.unknown_words - (is_aloft ? 10 : 0);
    // A counter loses a row at each reset, so any other column of power is better.
    if (parts.has(kLifetime | kToday)) meaning.fit -= parts.has(kToday) ? 70 : 60;
  }
  return meaning;
}

}  // namespace pampero::formats
