#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <iostream>

#include "core/error.h"
#include "core/resample.h"
#include "formats/inputs/read_table.h"
#include "formats/tables/encoding.h"
#include "formats/tables/words.h"
#include "formats/tables/write_table.h"
#include "tools/pampero/options.h"
#include "wind/run.h"

namespace pampero::cli {
namespace {

/// The VARIABLE=VALUE pairs of a repeatable option.
std::map<std::string, std::string, std::less<>> read_pairs(const Arguments& arguments,
                                                           const std::string& name) {
  std::map<std::string, std::string, std::less<>> pairs;
  for (const std::string& text : arguments.texts(name)) {
    const std::size_t mark = text.find('=');
    if (mark == std::string::npos) {
      throw InputError(fmt::format("{} {}: write the variable, then = and its value", name,
                                   formats::quote(text)));
    }
    const std::string variable = formats::to_key(formats::trim(text.substr(0, mark)));
    if (!pairs.emplace(variable, formats::trim(text.substr(mark + 1))).second) {
      throw InputError(fmt::format("{} is given twice for {}; keep one", name, variable));
    }
  }
  return pairs;
}

Location read_place(const std::string& text) {
  const std::vector<std::string> parts = absl::StrSplit(text, ',');
  Location place;
  if (parts.size() != 2 || !absl::SimpleAtod(parts[0], &place.latitude) ||
      !absl::SimpleAtod(parts[1], &place.longitude) || !(std::abs(place.latitude) <= 90) ||
      !(std::abs(place.longitude) <= 360)) {
    throw InputError(fmt::format("--at {}: give degrees north and east, such as -31.4,-57.9",
                                 formats::quote(text)));
  }
  return place;
}

formats::TableOptions read_convert_options(const Arguments& arguments) {
  formats::TableOptions options = read_table_options(arguments);
  options.columns = read_pairs(arguments, "--column");
  options.units = read_pairs(arguments, "--unit");
  options.stamp = arguments.text("--stamp").transform(formats::to_stamp_at);
  options.interval = arguments.duration("--interval");
  options.issue_time = arguments.time("--issue-time");
  options.at = arguments.text("--at").transform(read_place);
  return options;
}

void resample_to_step(formats::PlainTable& plain, Duration step) {
  if (step <= Duration{0} || step < plain.table.interval || !plain.table.issue_time.empty()) {
    throw InputError(
        "--step averages measurements; give a step that is no shorter than their interval");
  }
  plain = {resample(plain.instants ? instants_to_means(plain.table) : plain.table, step)};
}

/// Sets `wind_speed` and `wind_direction` to what a farm with that hub takes from the components.
void move_wind_to_hub(Table& table, double height_m) {
  const bool has_heights = std::ranges::any_of(
      table.columns, [](const auto& column) { return column.first.starts_with('u'); });
  if (!has_heights || !(height_m >= 1 && height_m <= 500)) {
    throw InputError(
        "--hub-height takes 1 to 500 metres, and weather whose wind has a stated height");
  }
  table.columns.erase("wind_speed");
  table.columns.erase("wind_direction");
  const wind::Farm farm{.hub_height_m = height_m};
  std::vector<double> speed(table.size(), kMissing);
  std::vector<double> direction(table.size(), kMissing);
  for (std::size_t row = 0; row < table.size(); ++row) {
    // As a run of one step, the row keeps its own time.
    Table one = table.slice(row, row + 1);
    one.issue_time = {Time{}};
    one.time = {Time{} + farm.step};
    const wind::Run run = wind::prepare_run(one, farm, farm.step);
    if (run.speed.empty()) continue;
    speed[row] = run.speed.front();
    direction[row] = std::fmod(degrees(std::atan2(run.east.front(), run.north.front())) + 180, 360);
  }
  table.columns["wind_speed"] = std::move(speed);
  table.columns["wind_direction"] = std::move(direction);
}

std::string describe_rows(const formats::PlainTable& plain) {
  const Table& table = plain.table;
  if (table.interval == Duration{0}) return fmt::format("{} row(s)", table.size());
  return fmt::format("{} rows, {} apart{}", table.size(), format_duration(table.interval),
                     plain.instants ? "; values at an instant, which --step makes into means" : "");
}

void run_convert(const Arguments& arguments) {
  formats::Findings findings;
  formats::PlainTable plain = formats::read_table(*arguments.text("FILE"), formats::TableKind::kAny,
                                                  read_convert_options(arguments), findings);
  if (const auto height = arguments.number("--hub-height")) move_wind_to_hub(plain.table, *height);
  if (const auto step = arguments.duration("--step")) resample_to_step(plain, *step);
  for (const std::string& note : findings.notes) spdlog::info("{}", note);
  spdlog::info("{}", describe_rows(plain));
  for (const std::string& warning : findings.warnings) spdlog::warn("{}", warning);
  formats::write_table(plain.table, std::cout);
}

}  // namespace

Command convert_command() {
  return {.name = "convert",
          .summary = "Print a table or a weather file in the plain form",
          .details =
              "The table goes to standard output, and what was understood to standard error.\n"
              "Example: pampero convert meter.csv --time-zone America/Montevideo --unit power=kW",
          .options = {{.name = "FILE",
                       .value = "PATH",
                       .help = "A table, GRIB or Open-Meteo JSON; or a folder or quoted glob",
                       .required = true},
                      {.name = "--column",
                       .value = "VARIABLE=HEADER",
                       .help = "A variable's column, or that of time, date, issue_time or lead",
                       .repeatable = true},
                      {.name = "--unit",
                       .value = "VARIABLE=UNIT",
                       .help = "A unit, such as power=kW",
                       .repeatable = true},
                      {.name = "--time-zone",
                       .value = "ZONE",
                       .help = "Of stamps with no offset: Europe/Madrid, UTC, UTC-3"},
                      {.name = "--stamp",
                       .value = "start|end|instant",
                       .help = "Where stamps lie in their intervals (default: end)"},
                      date_order_option(),
                      decimal_option(),
                      encoding_option(),
                      missing_option(),
                      {.name = "--interval",
                       .value = "DURATION",
                       .help = "What a row covers, if the stamps do not show it"},
                      {.name = "--step",
                       .value = "DURATION",
                       .help = "Average to this step, as for a site"},
                      {.name = "--at", .value = "LAT,LON", .help = "Where to read gridded weather"},
                      {.name = "--hub-height",
                       .value = "METRES",
                       .help = "Give wind_speed and wind_direction at this height"},
                      {.name = "--issue-time",
                       .value = "TIME",
                       .help = "For a weather run that does not state it"}},
          .run = run_convert};
}

}  // namespace pampero::cli
