#include "formats/tables/options.h"

#include <fmt/core.h>

#include "core/error.h"
#include "formats/tables/encoding.h"
#include "formats/tables/time_zone.h"
#include "formats/tables/units.h"
#include "formats/tables/words.h"

namespace pampero::formats {
namespace {

[[noreturn]] void refuse_variable(std::string_view name) {
  throw InputError(fmt::format(
      "{} is not a variable; use ghi, dni, dhi, gti, satellite_ghi, clear_sky_ghi, reflectance, "
      "power, setpoint, temperature, pressure, wind_speed, wind_direction, or u and v with a "
      "height",
      quote(name)));
}

}  // namespace

StampAt to_stamp_at(std::string_view text) {
  if (fold(text) == "start") return StampAt::kStart;
  if (fold(text) == "end") return StampAt::kEnd;
  if (fold(text) == "instant") return StampAt::kInstant;
  throw InputError(fmt::format("the stamp is start, end or instant, not {}", quote(text)));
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

void check_options(const TableOptions& options) {
  for (const auto& [variable, header] : options.columns) {
    if (!quantity_of(variable) && !is_among(variable, "time date issue_time lead")) {
      refuse_variable(variable);
    }
  }
  for (const auto& [variable, text] : options.units) {
    const auto quantity = quantity_of(variable);
    if (!quantity) refuse_variable(variable);
    if (const auto unit = find_unit(text); !unit || unit->quantity != *quantity) {
      throw InputError(fmt::format("{} is not a known unit of {}; give one such as {}", quote(text),
                                   variable, plain_unit(*quantity).name));
    }
  }
  if (!options.time_zone.empty()) static_cast<void>(TimeZone::named(options.time_zone));
  if (!options.encoding.empty()) static_cast<void>(Decoder(options.encoding));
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
  return text;
}

}  // namespace pampero::formats
