#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iostream>

#include "core/error.h"
#include "core/resample.h"
#include "formats/inputs/read_table.h"
#include "formats/output/csv_text.h"
#include "formats/tables/encoding.h"
#include "formats/tables/row_order.h"
#include "formats/tables/thin_steps.h"
#include "formats/tables/units.h"
#include "formats/tables/words.h"
#include "formats/tables/write_table.h"
#include "tools/pampero/options.h"
#include "wind/run.h"

namespace pampero::cli {
namespace {

formats::TableOptions read_convert_options(const Arguments& arguments) {
  formats::TableOptions options = read_table_options(arguments);
  options.columns = read_pairs(arguments, "--column");
  options.units = read_pairs(arguments, "--unit");
  for (const std::string& text : arguments.texts("--where")) formats::add_where(text, options);
  options.sum_over = arguments.texts("--sum-over");
  options.energy = arguments.text("--energy").transform(formats::to_energy_as);
  options.sign = arguments.text("--sign").transform(formats::to_sign);
  options.step = arguments.duration("--step");
  options.interval = arguments.duration("--interval");
  options.issue_time = arguments.time("--issue-time");
  options.at = arguments.text("--at").transform(read_place);
  return options;
}

void resample_to_step(formats::PlainTable& plain, Duration step, std::string_view file,
                      formats::Findings& findings) {
  if (step <= Duration{0} || step < plain.table.interval || !plain.table.issue_time.empty()) {
    throw InputError(
        "--step averages measurements; give a step that is no shorter than their interval");
  }
  const Table rows = plain.instants ? instants_to_means(plain.table) : std::move(plain.table);
  plain = {.table = resample(rows, step), .model = plain.model};
  if (const auto thin = formats::thin_steps(rows, plain.table); !thin.empty())
    findings.warnings.push_back(formats::describe_thin_steps(file, thin, step));
}

/// Of a meter. Any other table with no issue times may be a forecast.
void warn_of_future_rows(const Table& table, std::string_view file, formats::Findings& findings) {
  if (!table.issue_time.empty() || !table.has("power")) return;
  const Time now = std::chrono::floor<Duration>(std::chrono::system_clock::now());
  const auto first = std::ranges::upper_bound(table.time, now + table.interval);
  if (first == table.time.end()) return;
  findings.warnings.push_back(fmt::format(
      "{}: {} row(s) lie in the future, up to {}; if they are measurements, check --time-zone and "
      "the logger's clock",
      file, table.time.end() - first, format_time(table.time.back())));
}

bool is_component(std::string_view variable) {
  return !variable.starts_with("wind_") &&
         formats::quantity_of(variable) == formats::Quantity::kSpeed;
}

bool has_components(const Table& table) {
  return std::ranges::any_of(table.columns,
                             [](const auto& column) { return is_component(column.first); });
}

/// Sets `wind_speed` and `wind_direction` to what a farm with that hub takes from the components.
void move_wind_to_hub(Table& table, double height_m) {
  if (!has_components(table) || !(height_m >= 1 && height_m <= 500)) {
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
  const std::string file = *arguments.text("FILE");
  auto tables = formats::read_tables(file, formats::TableKind::kAny,
                                     read_convert_options(arguments), findings);
  if (tables.front().table.empty() && arguments.has("--where")) {
    throw InputError(findings.warnings.back() + "; correct --where");
  }
  // A speed with no direction keeps its height only when it is read as a farm's weather.
  const Table& first = tables.front().table;
  std::error_code unreadable;
  const bool lacks_direction = arguments.has("--hub-height") && !has_components(first) &&
                               first.has("wind_speed") && !first.issue_time.empty() &&
                               !std::filesystem::is_fifo(file, unreadable);
  if (lacks_direction) {
    findings = {};
    tables = formats::read_tables(file, formats::TableKind::kWeather,
                                  read_convert_options(arguments), findings);
  }
  warn_of_future_rows(tables.front().table, file, findings);
  for (const std::string& note : findings.notes) spdlog::info("{}", note);
  Table all;
  std::vector<std::string> models;
  for (formats::PlainTable& plain : tables) {
    if (const auto height = arguments.number("--hub-height"))
      move_wind_to_hub(plain.table, *height);
    if (lacks_direction) {
      std::erase_if(plain.table.columns, [](const auto& column) {
        return is_component(column.first) || column.first == "wind_direction";
      });
    }
    if (const auto step = arguments.duration("--step"))
      resample_to_step(plain, *step, file, findings);
    spdlog::info("{}", describe_rows(plain));
    models.resize(models.size() + plain.table.size(), formats::csv_text(plain.model));
    formats::append_rows(all, std::move(plain.table));
  }
  if (tables.back().model.empty()) models.clear();
  for (const std::string& warning : findings.warnings) spdlog::warn("{}", warning);
  formats::write_table(all, std::cout, models);
}

}  // namespace

Command convert_command() {
  return {
      .name = "convert",
      .summary = "Print a table or a weather file in the plain form",
      .details =
          "The table goes to standard output, and what was understood to standard error.\n"
          "Example: pampero convert meter.csv --time-zone America/Montevideo --unit power=kW",
      .options = with_reader_options(
          {{.name = "FILE",
            .value = "PATH",
            .help = "A table, .xlsx, GRIB or Open-Meteo JSON; or a folder or quoted glob",
            .required = true},
           {.name = "--step", .value = "DURATION", .help = "Average to this step, as for a site"},
           {.name = "--at", .value = "LAT,LON", .help = "Where to read gridded weather"},
           {.name = "--hub-height",
            .value = "METRES",
            .help = "Give wind_speed and wind_direction at this height"},
           {.name = "--issue-time",
            .value = "TIME",
            .help = "For a weather run that does not state it"}}),
      .run = run_convert};
}

}  // namespace pampero::cli
