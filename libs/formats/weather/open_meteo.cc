#include "formats/weather/open_meteo.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/missing.h"
#include "formats/tables/column_choice.h"
#include "formats/tables/encoding.h"
#include "formats/tables/numbers.h"
#include "formats/tables/stamps.h"

namespace pampero::formats {
namespace {

using Json = nlohmann::json;

Json parse_json(const InputFile& file, const TableOptions& options) {
  constexpr int kMostDepth = 32;
  std::string text = ByteStream(file).rest();
  const std::string evident = evident_encoding(text);
  if (!evident.empty() || !options.encoding.empty() || !is_utf8(text)) {
    const std::string assumed = options.encoding.empty() ? "WINDOWS-1252" : options.encoding;
    std::string decoded;
    Decoder(evident.empty() ? assumed : evident).decode(text, decoded);
    text = std::move(decoded);
  }
  return Json::parse(text, [](int depth, Json::parse_event_t, Json&) {
    if (depth > kMostDepth) throw InputError("the JSON is nested too deeply to be Open-Meteo's");
    return true;
  });
}

/// kMissing for null. Some tools save numbers as text.
double json_number(const Json& value, std::string_view key) {
  if (value.is_number()) return value.get<double>();
  if (value.is_null()) return kMissing;
  if (value.is_string()) {
    const std::string_view text = trim(value.get_ref<const std::string&>());
    if (const auto number = read_number(text).with_point; number && !text.contains(','))
      return *number;
    if (means_no_value(text)) return kMissing;
  }
  throw InputError(fmt::format("{} in {} is not a number; correct it", quote(value.dump()), key));
}

double kilometres_from(const Json& place, const Location& at) {
  constexpr double kKmPerDegree = 111.2;
  const double north = json_number(place.value("latitude", Json()), "latitude") - at.latitude;
  const double east = json_number(place.value("longitude", Json()), "longitude") - at.longitude;
  return kKmPerDegree *
         std::hypot(north, std::remainder(east, 360) * std::cos(radians(at.latitude)));
}

const Json& choose_place(const Json& answer, const TableOptions& options) {
  if (answer.size() == 1) return answer.front();
  if (answer.empty() || !options.at) {
    throw InputError(
        fmt::format("it holds {} places; choose one with --at LAT,LON, or give the site "
                    "a latitude and longitude",
                    answer.size()));
  }
  return *std::min_element(answer.begin(), answer.end(), [&](const Json& a, const Json& b) {
    return kilometres_from(a, *options.at) < kilometres_from(b, *options.at);
  });
}

/// Open-Meteo shifts a whole answer by one offset, even across a change of daylight saving.
TimeZone zone_of_answer(const Json& place, const TableOptions& options) {
  const double seconds =
      json_number(place.value("utc_offset_seconds", Json()), "utc_offset_seconds");
  if (std::abs(seconds) < 86'400)
    return TimeZone::named(format_utc_offset(Duration{std::lround(seconds)}));
  if (!options.time_zone.empty()) return TimeZone::named(options.time_zone);
  if (place.contains("timezone")) return TimeZone::named(place.at("timezone").get<std::string>());
  throw InputError("it has no utc_offset_seconds; set time_zone (--time-zone)");
}

Time read_json_time(const Json& value, const TimeZone& zone) {
  const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
  const auto stamp = read_stamp(trim(text));
  if (!stamp || !stamp->order_known || !stamp->clock) {
    throw InputError(fmt::format("{} is not a time; write it as 2026-03-02T12:00", quote(text)));
  }
  const WallTime wall = *stamp->wall(DateOrder::kDayFirst);
  return stamp->clock->offset ? Time{wall.time_since_epoch() - *stamp->clock->offset}
                              : zone.instants(wall).first;
}

ColumnList list_series(const Json& place, const std::string& block) {
  const Json units = place.value(block + "_units", Json::object());
  ColumnList list{.place = block};
  for (const auto& [name, values] : place.at(block).items()) {
    if (name == "time") continue;
    // Its wind is in km/h unless asked otherwise, so a missing unit cannot be taken for m/s.
    const bool needs_unit = name.starts_with("wind") && name.contains("speed");
    list.headers.push_back(name);
    list.units.push_back(units.value(name, needs_unit ? "an unstated unit" : ""));
  }
  return list;
}

void read_place(const Json& place, TableKind kind, const TableOptions& options, Readings& readings,
                Findings& findings) {
  if (place.contains("reason")) {
    throw InputError(
        fmt::format("it is an error from Open-Meteo, {}; ask again", place.at("reason").dump()));
  }
  const std::string block = place.contains("hourly") ? "hourly" : "minutely_15";
  if (!place.contains(block)) {
    throw InputError("it has no \"hourly\" or \"minutely_15\"; only Open-Meteo's JSON is read");
  }
  const TimeZone zone = zone_of_answer(place, options);
  findings.notes.push_back(fmt::format("Open-Meteo's {} values, in {}", block, zone.name()));
  for (const Json& time : place.at(block).at("time"))
    readings.time.push_back(read_json_time(time, zone));

  const ColumnList list = list_series(place, block);
  readings.columns = choose_columns(list, kind, options, findings);
  for (ReadColumn& column : readings.columns) {
    const std::string& name = list.headers[column.index];
    for (const Json& value : place.at(block).at(name))
      column.values.push_back(json_number(value, name));
    if (column.values.size() != readings.time.size()) {
      throw InputError(fmt::format("{} has {} values for {} times; download it again", name,
                                   column.values.size(), readings.time.size()));
    }
  }
  constexpr double kFarKm = 50;
  if (options.at && kilometres_from(place, *options.at) > kFarKm) {
    findings.warnings.push_back(
        fmt::format("{}: it is for a place {:.0f} km away; check its coordinates", readings.file,
                    kilometres_from(place, *options.at)));
  }
}

}  // namespace

bool is_json(const InputFile& file) {
  ByteStream bytes(file);
  std::string start(bytes.next().substr(0, 256));
  // Without its zeros and its mark, UTF-16 starts as UTF-8 does.
  std::erase_if(start, [](char c) { return c <= ' ' || c >= '\x7f'; });
  return start.starts_with('{') || start.starts_with("[{");
}

Readings read_open_meteo(const InputFile& file, TableKind kind, const TableOptions& options,
                         Findings& findings) {
  Readings readings{.file = file.path.string(),
                    .stamp = options.stamp.value_or(StampAt::kEnd),
                    .interval = options.interval,
                    .is_weather = true};
  try {
    const Json answer = parse_json(file, options);
    read_place(answer.is_array() ? choose_place(answer, options) : answer, kind, options, readings,
               findings);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", readings.file, error.what()));
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw InputError(fmt::format("{}: {}; download it again from Open-Meteo", readings.file,
                                 what.substr(what.find("] ") + 2)));
  }
  return readings;
}

}  // namespace pampero::formats
