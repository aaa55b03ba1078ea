#include "formats/weather/open_meteo.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <utility>

#include "core/error.h"
#include "core/missing.h"
#include "formats/tables/column_choice.h"
#include "formats/tables/encoding.h"
#include "formats/tables/numbers.h"
#include "formats/tables/stamps.h"
#include "formats/tables/words.h"
#include "formats/weather/series.h"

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

Location location_of(const Json& place) {
  return {json_number(place.value("latitude", Json()), "latitude"),
          json_number(place.value("longitude", Json()), "longitude")};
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
    return kilometres_between(location_of(a), *options.at) <
           kilometres_between(location_of(b), *options.at);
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

/// With several `models=`, each variable's name ends in its model's. Empty if it does not.
std::string model_in_name(const std::string& name) {
  for (std::size_t mark = name.find('_'); mark != name.npos; mark = name.find('_', mark + 1)) {
    if (is_among(name.substr(mark + 1, name.find('_', mark + 1) - mark - 1),
                 "best ecmwf icon dwd gfs ncep gem cmc meteofrance arpege arome jma metno ukmo "
                 "knmi dmi bom cma kma meteoswiss italia geosphere era5 cerra")) {
      return name.substr(mark + 1);
    }
  }
  return "";
}

/// One model's series in one block.
Readings read_block(const Json& place, const std::string& block, Readings readings, TableKind kind,
                    const TableOptions& options, Findings& findings) {
  const TimeZone zone = zone_of_answer(place, options);
  findings.notes.push_back(fmt::format("Open-Meteo's {} values, in {}", block, zone.name()));
  for (const Json& time : place.at(block).at("time"))
    readings.time.push_back(read_json_time(time, zone));

  const Json units = place.value(block + "_units", Json::object());
  const std::string suffix = readings.model.empty() ? "" : "_" + readings.model;
  ColumnList list{.place = block, .has_runs = true};
  for (const auto& [name, values] : place.at(block).items()) {
    if (name == "time" || model_in_name(name) != readings.model) continue;
    // Its wind is in km/h unless asked otherwise, so a missing unit cannot be taken for m/s.
    const bool needs_unit =
        name.starts_with("wind") && (name.contains("speed") || name.contains("gust"));
    const std::string unit = units.value(name, needs_unit ? "an unstated unit" : "");
    // That is the unit of a variable that the model lacks.
    if (unit == "undefined") continue;
    list.headers.push_back(name.substr(0, name.size() - suffix.size()));
    list.units.push_back(unit);
  }
  // A column is named in either block, and with or without its model.
  TableOptions own = options;
  for (auto& [variable, header] : own.columns) {
    if (header.ends_with(suffix)) header.resize(header.size() - suffix.size());
    const Json other = place.value(block == "hourly" ? "minutely_15" : "hourly", Json::object());
    if (!place.at(block).contains(header + suffix) && other.contains(header + suffix)) header = "";
  }
  readings.columns = choose_columns(list, kind, own, findings);
  for (ReadColumn& column : readings.columns) {
    const std::string name = list.headers[column.index] + suffix;
    const bool may_be_text = column.variable.starts_with(kOtherColumn);
    for (const Json& value : place.at(block).at(name)) {
      const bool is_text =
          value.is_string() && !read_number(trim(value.get_ref<const std::string&>())).with_point;
      column.values.push_back(may_be_text && is_text ? kMissing : json_number(value, name));
    }
    if (column.values.size() != readings.time.size()) {
      throw InputError(fmt::format("{} has {} values for {} times; download it again", name,
                                   column.values.size(), readings.time.size()));
    }
  }
  return readings;
}

/// Rows at the times of both. Where there are quarters, a variable that has none gives each its
/// hour's light and a share of its water, and anything else only on the hour.
Readings join_blocks(const Readings& hours, const Readings& quarters) {
  std::map<Time, std::size_t> rows;
  for (const Readings* block : {&hours, &quarters}) {
    for (const Time time : block->time) rows[time] = 0;
  }
  Readings joined = quarters;
  joined.time.clear();
  for (auto& [time, row] : rows) {
    row = joined.time.size();
    joined.time.push_back(time);
  }
  for (ReadColumn& column : joined.columns) {
    const auto values = std::exchange(column.values, std::vector(rows.size(), kMissing));
    for (std::size_t i = 0; i < values.size(); ++i)
      column.values[rows[quarters.time[i]]] = values[i];
  }
  for (const ReadColumn& hourly : hours.columns) {
    auto column = std::ranges::find(joined.columns, hourly.key(), &ReadColumn::key);
    if (column == joined.columns.end()) {
      column = joined.columns.insert(column, hourly);
      column->values.assign(rows.size(), kMissing);
    }
    if (column->is_instant != hourly.is_instant) continue;
    const bool is_water = is_among(hourly.variable, "precipitation snowfall");
    const bool is_shared =
        is_water || (is_among(hourly.variable, "ghi dni dhi") && !hourly.is_instant);
    for (std::size_t i = 0; i < hours.time.size(); ++i) {
      const std::size_t last = rows[hours.time[i]];
      const std::size_t first =
          is_shared ? rows.upper_bound(hours.time[i] - std::chrono::hours{1})->second : last;
      const auto hour = std::span(column->values).subspan(first, last + 1 - first);
      if (!std::ranges::all_of(hour, is_missing)) continue;
      std::ranges::fill(hour, hourly.values[i] / static_cast<double>(is_water ? hour.size() : 1));
    }
  }
  return joined;
}

std::vector<Readings> read_place(const Json& place, const InputFile& file, TableKind kind,
                                 const TableOptions& options, Findings& findings) {
  if (place.contains("reason")) {
    throw SavedError(fmt::format("{}: it is an error from Open-Meteo, {}; ask again",
                                 file.path.string(), place.at("reason").dump()));
  }
  std::map<std::string, std::set<std::string>> blocks_by_model;
  for (const char* block : {"hourly", "minutely_15"}) {
    if (!place.contains(block)) continue;
    for (const auto& [name, values] : place.at(block).items()) {
      if (name != "time") blocks_by_model[model_in_name(name)].insert(block);
    }
  }
  if (blocks_by_model.empty()) {
    throw InputError("it has no \"hourly\" or \"minutely_15\"; only Open-Meteo's JSON is read");
  }
  Readings start{.file = file.path.string(),
                 .stamp = options.stamp.value_or(StampAt::kEnd),
                 .interval = options.interval,
                 .is_weather = true};
  if (const Location at = location_of(place); !is_missing(at.latitude + at.longitude)) {
    start.place = at;
  }
  warn_if_far(start, options, findings);

  std::vector<Readings> models;
  for (const auto& [model, blocks] : blocks_by_model) {
    start.model = model;
    const auto read = [&](const std::string& block) {
      return read_block(place, block, start, kind, options, findings);
    };
    // Only weather can have rows of two lengths.
    const bool joins =
        blocks.size() > 1 && (kind == TableKind::kWeather || kind == TableKind::kAny);
    models.push_back(joins ? join_blocks(read("hourly"), read("minutely_15"))
                           : read(*blocks.begin()));
  }
  return models;
}

/// Puts the file's name before what goes wrong in `read`.
template <typename Read>
auto naming_file(const InputFile& file, const Read& read) {
  try {
    return read();
  } catch (const SavedError&) {
    throw;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.path.string(), error.what()));
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw InputError(fmt::format("{}: {}; download it again from Open-Meteo", file.path.string(),
                                 what.substr(what.find("] ") + 2)));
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

std::vector<Readings> read_open_meteo(const InputFile& file, TableKind kind,
                                      const TableOptions& options, Findings& findings) {
  return naming_file(file, [&] {
    const Json answer = parse_json(file, options);
    return read_place(answer.is_array() ? choose_place(answer, options) : answer, file, kind,
                      options, findings);
  });
}

std::vector<Readings> read_open_meteo_places(const InputFile& file, Findings& findings) {
  return naming_file(file, [&] {
    Json answer = parse_json(file, {});
    if (!answer.is_array()) answer = Json::array({answer});
    std::vector<Readings> places;
    for (const Json& place : answer) {
      places.push_back(
          std::move(read_place(place, file, TableKind::kWeather, {}, findings).front()));
    }
    return places;
  });
}

}  // namespace pampero::formats
