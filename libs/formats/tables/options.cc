#include "formats/tables/options.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "formats/tables/encoding.h"
#include "formats/tables/time_zone.h"
#include "formats/tables/unit_factor.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

[[noreturn]] void refuse_variable(std::string_view name) {
  throw InputError(fmt::format(
      "{} is not a variable; use ghi, dni, dhi, gti, satellite_ghi, clear_sky_ghi, reflectance, "
      "power, setpoint, temperature, pressure, wind_speed, wind_direction, u and v with a "
      "height, or in weather wind_gust, cloud_cover, humidity, precipitation, snowfall, "
      "snow_depth or model",
      quote(name)));
}

}  // namespace

StampAt to_stamp_at(std::string_view text) {
  if (fold(text) == "start") return StampAt::kStart;
  if (fold(text) == "end") return StampAt::kEnd;
  if (fold(text) == "instant") return StampAt::kInstant;
  if (fold(text) == "change") return StampAt::kChange;
  throw InputError(fmt::format("the stamp is start, end, instant or change, not {}", quote(text)));
}

DateOrder to_date_order(std::string_view text) {
  if (fold(text) == "dmy") return DateOrder::kDayFirst;
  if (fold(text) == "mdy") return DateOrder::kMonthFirst;
  throw InputError(fmt::format("the date order is dmy or mdy, not {}", quote(text)));
}

char to_decimal_mark(std::string_view text) {
  if (is_among(fold(text), "point .")) return '.';
  if (is_among(fold(text), "comma ,")) return ',';
  throw InputError(fmt::format("the decimal mark is point or comma, not {}", quote(text)));
}

EnergyAs to_energy_as(std::string_view text) {
  if (fold(text) == "interval") return EnergyAs::kInterval;
  if (fold(text) == "total") return EnergyAs::kTotal;
  throw InputError(fmt::format("the energy is interval or total, not {}", quote(text)));
}

Sign to_sign(std::string_view text) {
  if (fold(text) == "positive") return Sign::kPositive;
  if (fold(text) == "negative") return Sign::kNegative;
  throw InputError(fmt::format("the sign is positive or negative, not {}", quote(text)));
}

void add_where(std::string_view text, TableOptions& options) {
  const std::size_t mark = text.find('=');
  if (mark == std::string_view::npos) {
    throw InputError(fmt::format("{}: in where (--where), write a header, then = and a cell's text",
                                 quote(text)));
  }
  const std::string_view header = trim(text.substr(0, mark));
  if (!options.where.emplace(header, trim(text.substr(mark + 1))).second) {
    throw InputError(fmt::format("where (--where) is given twice for {}; keep one", quote(header)));
  }
}

void check_options(const TableOptions& options) {
  for (const auto& [variable, header] : options.columns) {
    if (!quantity_of(variable) && !is_among(variable, "time date issue_time lead model")) {
      refuse_variable(variable);
    }
  }
  for (const auto& [variable, text] : options.units) {
    const auto quantity = quantity_of(variable);
    if (!quantity) refuse_variable(variable);
    if (!find_scaled_unit(text, *quantity)) {
      throw InputError(fmt::format("{} is not a known unit of {}; give one such as {}", quote(text),
                                   variable, plain_unit(*quantity).name));
    }
  }
  if (!options.time_zone.empty()) static_cast<void>(TimeZone::named(options.time_zone));
  if (!options.encoding.empty()) static_cast<void>(Decoder(options.encoding));
  if (options.where.contains("") || std::ranges::count(options.sum_over, "") > 0) {
    throw InputError("where (--where) and sum_over (--sum-over) need the header of a column");
  }
  if (options.interval && *options.interval <= Duration{0}) {
    throw InputError("the interval must be longer than zero, such as 10m");
  }
}

std::string settings_of(const TableOptions& options) {
  std::string text;
  const auto add = [&](std::string_view key, const auto& value) {
    text += fmt::format("{}={};", key, value);
  };
  for (const auto& [variable, header] : options.columns) add("column " + variable, header);
  for (const auto& [variable, unit] : options.units) add("unit " + variable, unit);
  for (const auto& cell : options.missing) add("missing", cell);
  if (!options.time_zone.empty()) add("time_zone", options.time_zone);
  if (options.stamp) add("stamp", static_cast<int>(*options.stamp));
  if (options.date_order) add("date_order", static_cast<int>(*options.date_order));
  if (options.decimal) add("decimal", *options.decimal);
  if (options.interval) add("interval", options.interval->count());
  if (!options.sheet.empty()) add("sheet", options.sheet);
  for (const auto& [header, cell] : options.where) add("where " + header, cell);
  for (const auto& header : options.sum_over) add("sum_over", header);
  if (options.energy) add("energy", static_cast<int>(*options.energy));
  if (options.sign) add("sign", static_cast<int>(*options.sign));
  return text;
}

}  // namespace pampero::formats
