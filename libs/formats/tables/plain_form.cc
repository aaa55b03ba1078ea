#include "formats/tables/plain_form.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "core/resample.h"
#include "formats/tables/plain_units.h"
#include "formats/tables/row_order.h"
#include "formats/tables/wind_heights.h"

namespace pampero::formats {
namespace {

void warn_of_conflicts(const Conflicts& conflicts, std::string_view where, Findings& findings) {
  if (conflicts.count == 0) return;
  findings.warnings.push_back(
      fmt::format("{}: {} time(s) come more than once with different values, the first at {}; the "
                  "last row of each is kept",
                  where, conflicts.count, format_time(conflicts.first)));
}

bool are_several_series(const Conflicts& conflicts, const Table& table) {
  constexpr std::size_t kTooManyForCorrections = 3;
  return conflicts.count >= kTooManyForCorrections && 5 * conflicts.count > 2 * table.size();
}

/// Moves a file's rows into a sorted table, still in the file's units.
Table take_sorted(Readings& file, Findings& findings) {
  Table table{.time = std::move(file.time), .issue_time = std::move(file.issue_time)};
  for (ReadColumn& column : file.columns) table.columns[column.key()] = std::move(column.values);
  const Conflicts conflicts = sort_rows(table);
  if (are_several_series(conflicts, table)) {
    throw InputError(fmt::format(
        "{}: {} of {} times come more than once with different values, the first at {}. If the "
        "file "
        "holds several sites or devices, split it; if several runs, name their column in columns "
        "(--column issue_time=HEADER); if the time of day is apart, name it (--column time=HEADER)",
        file.file, conflicts.count, table.size(), format_time(conflicts.first)));
  }
  warn_of_conflicts(conflicts, file.file, findings);
  table.interval = file.interval.value_or(usual_interval(table.time));
  return table;
}

/// A file of a few rows, as a logger may drop every hour, shows its interval only among the others.
void share_interval(const std::vector<Readings>& files, std::vector<Table>& tables) {
  constexpr std::size_t kRowsThatShowIt = 10;
  if (tables.size() < 2) return;
  std::vector<Time> times;
  for (const Table& table : tables) times.insert(times.end(), table.time.begin(), table.time.end());
  if (!files.front().is_weather) std::ranges::sort(times);
  const Duration shared = usual_interval(times);
  for (std::size_t i = 0; i < tables.size(); ++i) {
    if (!files[i].interval && tables[i].size() < kRowsThatShowIt) tables[i].interval = shared;
  }
}

/// Stamps that keep another spacing for long, as after a logger was set up anew.
void warn_of_changed_interval(const Table& table, const Readings& file, Findings& findings) {
  constexpr std::size_t kLongStretch = 24;
  if (file.is_weather || file.interval) return;
  std::size_t stretch = 0;
  for (std::size_t row = 2; row < table.size(); ++row) {
    const Duration gap = table.time[row] - table.time[row - 1];
    const bool goes_on = gap != table.interval && gap == table.time[row - 1] - table.time[row - 2];
    stretch = goes_on ? stretch + 1 : 0;
    if (stretch < kLongStretch) continue;
    findings.warnings.push_back(fmt::format(
        "{}: around {} the rows are {} apart, but each is taken to cover {} as elsewhere; put that "
        "part in a file of its own, in the same folder",
        file.file, format_time(table.time[row]), format_duration(gap),
        format_duration(table.interval)));
    return;
  }
}

void move_stamps_to_ends(Table& table, const Readings& file) {
  if (file.stamp != StampAt::kStart || table.empty()) return;
  if (table.interval == Duration{0}) {
    throw InputError(
        fmt::format("{}: one row does not show where its interval ends; set interval "
                    "(--interval)",
                    file.file));
  }
  for (Time& time : table.time) time += table.interval;
}

void level_intervals(std::vector<Table>& tables, std::string_view where, Findings& findings) {
  const Duration longest = std::ranges::max_element(tables, {}, &Table::interval)->interval;
  bool changed = false;
  for (Table& table : tables) {
    if (table.interval != longest && !table.empty() && table.issue_time.empty()) {
      table = resample(table, longest);
      changed = true;
    }
    table.interval = longest;
  }
  if (changed) {
    findings.warnings.push_back(
        fmt::format("{}: the files' intervals differ, so all are averaged to {}", where,
                    format_duration(longest)));
  }
}

}  // namespace

PlainTable to_plain_form(std::vector<Readings> files, TableKind kind, Findings& findings) {
  require(!files.empty(), "a table has at least one file");
  const std::string where =
      files.front().file + (files.size() > 1 ? " and the files after it" : "");
  const auto with_runs =
      std::ranges::count_if(files, [](const Readings& f) { return !f.issue_time.empty(); });
  const auto with_rows =
      std::ranges::count_if(files, [](const Readings& f) { return !f.time.empty(); });
  if (with_runs != 0 && with_runs != with_rows) {
    throw InputError(
        fmt::format("{}: only some have issue times; keep weather in a folder of its own", where));
  }
  std::vector<Table> tables;
  tables.reserve(files.size());
  for (Readings& file : files) tables.push_back(take_sorted(file, findings));
  share_interval(files, tables);

  PlainTable plain{.instants = std::ranges::count(files, StampAt::kInstant, &Readings::stamp) ==
                               std::ssize(files)};
  for (std::size_t i = 0; i < files.size(); ++i) {
    warn_of_changed_interval(tables[i], files[i], findings);
    to_plain_units(tables[i], files[i], findings);
    resolve_wind_heights(tables[i], kind, files[i].is_weather);
    move_stamps_to_ends(tables[i], files[i]);
    if (files[i].stamp == StampAt::kInstant && !plain.instants && !files[i].is_weather) {
      tables[i] = instants_to_means(tables[i]);
    }
  }
  if (with_runs == 0) level_intervals(tables, where, findings);
  for (Table& table : tables) append_rows(plain.table, std::move(table));
  const Conflicts conflicts = sort_rows(plain.table);
  if (are_several_series(conflicts, plain.table)) {
    throw InputError(
        fmt::format("{}: they disagree at {} of {} times, the first at {}. If each is one "
                    "device, add them up; if one replaces another, remove the old one",
                    where, conflicts.count, plain.table.size(), format_time(conflicts.first)));
  }
  warn_of_conflicts(conflicts, where, findings);
  if (with_runs != 0 && !files.front().interval)
    plain.table.interval = usual_interval(plain.table.time);
  return plain;
}

}  // namespace pampero::formats
