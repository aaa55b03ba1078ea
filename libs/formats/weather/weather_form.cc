#include "formats/weather/weather_form.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "formats/tables/row_order.h"
#include "formats/tables/words.h"
#include "formats/weather/issue_time.h"
#include "formats/weather/series.h"
#include "weather/arrival.h"
#include "weather/row_means.h"

namespace pampero::formats {
namespace {

/// How a file writes a column, where that is not as each row's own.
enum class Writing { kInstant, kEnergy, kPerhapsTotal };
using Writings = std::map<std::string, Writing>;

/// Leaves energy in Wh/m², since the rows of a run may differ in length.
Writings take_writings(Readings& file) {
  const bool all_instant = file.stamp == StampAt::kInstant;
  if (all_instant) file.stamp = StampAt::kEnd;
  Writings writings;
  for (ReadColumn& column : file.columns) {
    if (column.may_be_total) writings[column.variable] = Writing::kPerhapsTotal;
    if (!is_among(column.variable, "ghi dni dhi")) continue;
    if (column.unit && std::exchange(column.unit->is_energy, false)) {
      writings[column.variable] = Writing::kEnergy;
    } else if (column.is_instant || all_instant) {
      writings[column.variable] = Writing::kInstant;
    }
  }
  return writings;
}

/// Whether a column rises in some run and falls in none.
bool is_total_in_runs(const Table& runs, std::span<const double> values) {
  std::size_t rises = 0;
  for (const auto [begin, end] : weather::rows_of_runs(runs)) {
    const auto counted = weather::rises_without_fall(values.subspan(begin, end - begin));
    if (!counted) return false;
    rises += *counted;
  }
  return rises > 0;
}

void make_rows_own(Table& runs, const std::string& name, Writing writing,
                   const std::optional<Location>& place, std::optional<EnergyAs> stated) {
  constexpr Duration kSunMustSet = std::chrono::hours{18};
  std::vector<double>& all = runs.columns[name];
  const auto each_run = weather::rows_of_runs(runs);
  const bool is_long = std::ranges::any_of(each_run, [&](const weather::RunRows& rows) {
    return runs.time[rows.end - 1] - runs.time[rows.begin] >= kSunMustSet;
  });
  // A morning's energy rises too; the check on arrival judges a short run by the sun.
  const bool is_total =
      writing == Writing::kEnergy && stated
          ? stated == EnergyAs::kTotal
          : (is_long || writing == Writing::kPerhapsTotal) && is_total_in_runs(runs, all);
  for (const auto [begin, end] : each_run) {
    const auto times = std::span<const Time>(runs.time).subspan(begin, end - begin);
    const auto values = std::span(all).subspan(begin, end - begin);
    if (writing == Writing::kInstant) {
      std::ranges::copy(
          weather::means_of_instants(times, values, weather::light_named(name), place),
          values.begin());
      continue;
    }
    const Time start = runs.issue_time.empty() ? times.front() : runs.issue_time[begin];
    if (is_total) weather::totals_to_rows(start, times, values);
    if (writing != Writing::kEnergy) continue;
    const auto lengths = weather::row_lengths(times, runs.interval);
    for (std::size_t row = 0; row < values.size(); ++row) {
      values[row] = lengths[row] > Duration{0} ? values[row] / to_hours(lengths[row]) : kMissing;
    }
  }
}

/// Gives the other columns their own names, and drops those that held only text.
void name_other_columns(Table& runs) {
  for (auto& [name, values] : std::exchange(runs.columns, {})) {
    const bool is_other = name.starts_with(kOtherColumn);
    if (is_other && std::ranges::all_of(values, is_missing)) continue;
    runs.columns[is_other ? name.substr(kOtherColumn.size()) : name] = std::move(values);
  }
}

/// The checked runs in one model's files.
Table join_runs(std::vector<Readings> files, TableKind kind, const TableOptions& options,
                Findings& findings) {
  if (files.empty()) return {};
  const std::string where =
      fmt::format("{}{}{}", files.front().file, files.size() > 1 ? " and the files after it" : "",
                  files.front().model.empty() ? "" : fmt::format(" ({})", files.front().model));
  const std::optional<Location> place = options.at ? options.at : files.front().place;
  std::map<Writings, std::vector<Readings>> alike;
  for (Readings& file : files) {
    const Writings writings = take_writings(file);
    alike[writings].push_back(std::move(file));
  }
  TableOptions plain_options = options;
  plain_options.energy.reset();
  Table runs;
  for (auto& [writings, group] : alike) {
    Table table = to_plain_form(std::move(group), kind, findings, plain_options).table;
    for (const auto& [name, writing] : writings)
      make_rows_own(table, name, writing, place, options.energy);
    append_rows(runs, std::move(table));
  }
  sort_rows(runs);
  name_other_columns(runs);
  for (const std::string& fault : weather::check_arrival(runs, place)) {
    findings.warnings.push_back(fmt::format("{}: {}", where, fault));
  }
  return runs;
}

}  // namespace

std::vector<PlainTable> to_weather_form(std::vector<Readings> files, TableKind kind,
                                        const TableOptions& options, Findings& findings) {
  std::map<std::string, std::vector<Readings>> by_model;
  for (Readings& file : files) {
    file.is_weather = true;
    for (Readings& series : split_series(std::move(file), options, findings)) {
      const std::string model = series.model;
      by_model[model].push_back(std::move(series));
    }
  }
  std::vector<PlainTable> models;
  for (auto& [model, own] : by_model) {
    std::vector<Readings> history;
    if (kind == TableKind::kWeather || options.issue_time) {
      history = supply_issue_times(own, options, findings);
    }
    Table runs = join_runs(std::move(own), kind, options, findings);
    if (!history.empty()) {
      Table daily =
          daily_runs(join_runs(std::move(history), kind, options, findings), runs, options.horizon);
      append_rows(daily, std::move(runs));
      sort_rows(daily);
      runs = std::move(daily);
    }
    models.push_back({.table = std::move(runs), .model = model});
  }
  return models;
}

}  // namespace pampero::formats
