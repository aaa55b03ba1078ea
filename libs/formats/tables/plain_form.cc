#include "formats/tables/plain_form.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/error.h"
#include "core/resample.h"
#include "formats/tables/device_sum.h"
#include "formats/tables/long_table.h"
#include "formats/tables/on_change.h"
#include "formats/tables/one_interval.h"
#include "formats/tables/plain_units.h"
#include "formats/tables/row_lengths.h"
#include "formats/tables/row_order.h"
#include "formats/tables/wind_heights.h"

namespace pampero::formats {
namespace {

constexpr std::string_view kLaterFiles = " and the files after it";

void warn_of_conflicts(const Conflicts& conflicts, std::string_view where, Findings& findings) {
  if (conflicts.count == 0) {
    if (conflicts.repeats == 0) return;
    findings.warnings.push_back(fmt::format(
        "{}: {} row(s) repeat an earlier row's time and agree with it, and are joined to it", where,
        conflicts.repeats));
    return;
  }
  findings.warnings.push_back(
      fmt::format("{}: {} time(s) come more than once with different values, the first at {}; the "
                  "last row of each is kept",
                  where, conflicts.count, format_time(conflicts.first)));
}

bool are_several_series(const Conflicts& conflicts, const Table& table) {
  constexpr std::size_t kTooManyForCorrections = 3;
  return conflicts.count >= kTooManyForCorrections && 5 * conflicts.count > 2 * table.size();
}

[[noreturn]] void refuse_several_series(const Readings& file, const Conflicts& conflicts,
                                        const Table& table) {
  const auto header = file.find_series_header ? file.find_series_header() : std::nullopt;
  throw InputError(fmt::format(
      "{}: {} of {} times come more than once with different values, the first at {}; {}",
      file.file, conflicts.count, table.size(), format_time(conflicts.first),
      header ? advice_on_series(*header)
             : "if the file holds several sites or devices, name their column in sum_over "
               "(--sum-over) or where (--where); if several runs, in columns (--column "
               "issue_time=HEADER); if the time of day is apart, name it (--column time=HEADER)"));
}

/// Whether each row's value needs the row before or after it, which may be in another file.
bool leans_on_neighbours(const Readings& file, const TableOptions& options) {
  if (file.is_weather || !file.issue_time.empty()) return false;
  return file.stamp == StampAt::kChange ||
         std::ranges::any_of(file.columns, [&](const ReadColumn& column) {
           if (!column.is_energy()) return false;
           std::size_t rises = 0;
           std::size_t falls = 0;
           for (std::size_t row = 1; row < column.values.size(); ++row) {
             if (column.values[row] > column.values[row - 1]) ++rises;
             if (column.values[row] < column.values[row - 1]) ++falls;
           }
           const bool is_steady = rises + falls == 0 && column.values.size() > 1;
           return options.energy
                      ? options.energy == EnergyAs::kTotal
                      : !is_steady && 7 * std::min(rises, falls) <= std::max(rises, falls);
         });
}

bool have_one_layout(const Readings& one, const Readings& other) {
  const auto is_same = [](const ReadColumn& a, const ReadColumn& b) {
    return a.key() == b.key() && a.header == b.header &&
           a.unit.value_or(Unit{}).name == b.unit.value_or(Unit{}).name &&
           a.unit.value_or(Unit{}).scale == b.unit.value_or(Unit{}).scale;
  };
  return one.stamp == other.stamp && one.lengths.empty() == other.lengths.empty() &&
         one.is_weather == other.is_weather && one.issue_time.empty() && other.issue_time.empty() &&
         std::ranges::equal(one.columns, other.columns, is_same);
}

/// A counter, or a historian's value, goes on from one file into the next.
std::vector<Readings> join_continued(std::vector<Readings> files, const TableOptions& options) {
  const auto append = [](auto& all, const auto& more) {
    all.insert(all.end(), more.begin(), more.end());
  };
  if (files.size() == 1 || std::ranges::none_of(files, [&](const Readings& file) {
        return leans_on_neighbours(file, options);
      })) {
    return files;
  }
  std::vector<Readings> joined;
  for (Readings& file : files) {
    if (joined.empty() || !have_one_layout(joined.back(), file)) {
      joined.push_back(std::move(file));
      continue;
    }
    Readings& all = joined.back();
    if (!all.file.ends_with(kLaterFiles)) all.file += kLaterFiles;
    append(all.time, file.time);
    append(all.lengths, file.lengths);
    for (std::size_t i = 0; i < all.columns.size(); ++i)
      append(all.columns[i].values, file.columns[i].values);
  }
  return joined;
}

/// Moves a file's rows into a sorted table, still in the file's units.
UnevenTable take_sorted(Readings& file, Findings& findings) {
  constexpr const char* kLengths = "seconds";
  Table table{.time = std::move(file.time), .issue_time = std::move(file.issue_time)};
  for (ReadColumn& column : file.columns) table.columns[column.key()] = std::move(column.values);
  if (!file.lengths.empty()) table.columns[kLengths] = std::move(file.lengths);
  const Conflicts conflicts = sort_rows(table);
  if (are_several_series(conflicts, table)) refuse_several_series(file, conflicts, table);
  warn_of_conflicts(conflicts, file.file, findings);
  if (const auto stated = table.columns.extract(kLengths)) {
    std::vector<Duration> lengths = lengths_as_stated(table, stated.mapped());
    if (table.interval > Duration{0}) file.interval = table.interval;
    return {std::move(table), std::move(lengths)};
  }
  table.interval = file.interval ? *file.interval : usual_interval(table.time);
  return {std::move(table)};
}

/// A file of a few rows, as a logger may drop every hour, shows its interval only among the others.
void share_interval(const std::vector<Readings>& files, std::vector<UnevenTable>& parts) {
  constexpr std::size_t kRowsThatShowIt = 10;
  if (parts.size() < 2) return;
  std::vector<Time> times;
  for (const auto& [table, lengths] : parts)
    times.insert(times.end(), table.time.begin(), table.time.end());
  if (!files.front().is_weather) std::ranges::sort(times);
  const Duration shared = usual_interval(times);
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (!files[i].interval && parts[i].table.size() < kRowsThatShowIt)
      parts[i].table.interval = shared;
  }
}

void move_stamps_to_ends(UnevenTable& part, const Readings& file) {
  auto& [table, lengths] = part;
  if (file.stamp != StampAt::kStart || table.empty()) return;
  if (table.interval == Duration{0}) {
    throw InputError(
        fmt::format("{}: one row does not show where its interval ends; set interval "
                    "(--interval)",
                    file.file));
  }
  for (std::size_t row = 0; row < table.size(); ++row) {
    // No row may end after the next one does.
    if (!lengths.empty() && row + 1 < table.size())
      lengths[row] = std::min(lengths[row], table.time[row + 1] - table.time[row]);
    table.time[row] += lengths.empty() ? table.interval : lengths[row];
  }
}

bool has_energy(const Readings& file) {
  return std::ranges::any_of(file.columns, &ReadColumn::is_energy);
}

/// Energy is of an interval, whatever the other columns are.
void average_instants(UnevenTable& part, const Readings& file) {
  Table& table = part.table;
  if (!part.lengths.empty()) table.interval = std::ranges::max(part.lengths);
  Table means = instants_to_means(table);
  for (const ReadColumn& column : file.columns) {
    if (column.is_energy()) means.columns[column.key()] = std::move(table.columns[column.key()]);
  }
  table = std::move(means);
}

/// Brings one file's sorted rows to plain units, stamped at their ends.
void make_plain(UnevenTable& part, const Readings& file, TableKind kind,
                const TableOptions& options, Findings& findings) {
  auto& [table, lengths] = part;
  if (file.stamp == StampAt::kChange) {
    lengths = hold_until_next_row(table, file, findings);
  } else if (!file.is_weather && table.issue_time.empty() && !file.interval) {
    lengths = lengths_by_spacing(table.time, table.interval, file.stamp == StampAt::kStart,
                                 has_energy(file));
    if (lengths.empty()) warn_of_irregular_rows(table, file, findings);
  }
  move_stamps_to_ends(part, file);
  to_plain_units(table, lengths, file, options, findings);
  resolve_wind_heights(table, kind, file.is_weather);
  if (file.stamp == StampAt::kChange) part = {sample_held_rows(table, lengths, file, findings)};
}

Table join_files(std::span<UnevenTable> parts, std::string_view where, Findings& findings) {
  Table joined;
  for (UnevenTable& part : parts) append_rows(joined, std::move(part.table));
  const Conflicts conflicts = sort_rows(joined);
  if (are_several_series(conflicts, joined)) {
    throw InputError(
        fmt::format("{}: they disagree at {} of {} times, the first at {}. If each is one "
                    "device, add them up; if one replaces another, remove the old one",
                    where, conflicts.count, joined.size(), format_time(conflicts.first)));
  }
  warn_of_conflicts(conflicts, where, findings);
  return joined;
}

/// Whether the files are weather runs. They all must be, or none.
bool have_runs(const std::vector<Readings>& files, std::string_view where,
               const TableOptions& options) {
  const auto with_runs =
      std::ranges::count_if(files, [](const Readings& f) { return !f.issue_time.empty(); });
  const auto with_rows =
      std::ranges::count_if(files, [](const Readings& f) { return !f.time.empty(); });
  if (with_runs != 0 && with_runs != with_rows) {
    throw InputError(
        fmt::format("{}: only some have issue times; keep weather in a folder of its own", where));
  }
  if (with_runs != 0 && !options.sum_over.empty()) {
    throw InputError(fmt::format(
        "{}: weather runs are not added up; in place of sum_over (--sum-over), use where (--where)",
        where));
  }
  return with_runs != 0;
}

}  // namespace

PlainTable to_plain_form(std::vector<Readings> files, TableKind kind, Findings& findings,
                         const TableOptions& options) {
  require(!files.empty(), "a table has at least one file");
  std::string where = files.front().file;
  if (files.back().file != where) where += kLaterFiles;
  const bool has_runs = have_runs(files, where, options);
  PlainTable plain{.instants = std::ranges::all_of(files, [&](const Readings& file) {
                     return file.stamp == StampAt::kInstant && (has_runs || !has_energy(file));
                   })};
  std::map<std::string, std::vector<Readings>> by_device;
  for (Readings& file : files) {
    if (!file.time.empty() || options.sum_over.empty())
      by_device[file.device].push_back(std::move(file));
  }

  std::vector<UnevenTable> parts;
  for (auto& [device, own] : by_device) {
    own = join_continued(std::move(own), options);
    std::vector<UnevenTable> sorted;
    for (Readings& file : own) {
      if (!device.empty()) file.file += fmt::format(", for {}", quote(device));
      sorted.push_back(take_sorted(file, findings));
    }
    share_interval(own, sorted);
    for (std::size_t i = 0; i < own.size(); ++i) {
      make_plain(sorted[i], own[i], kind, options, findings);
      if (!sorted[i].lengths.empty()) plain.instants = false;
      parts.push_back(std::move(sorted[i]));
    }
  }
  std::span<UnevenTable> rest = parts;
  for (const auto& [device, own] : by_device) {
    for (const Readings& file : own) {
      if (file.stamp == StampAt::kInstant && !plain.instants && !file.is_weather)
        average_instants(rest.front(), file);
      rest = rest.subspan(1);
    }
  }
  if (!has_runs) level_intervals(parts, options.step, where, findings);

  std::map<std::string, Table> devices;
  rest = parts;
  for (const auto& [device, own] : by_device) {
    devices[device] = join_files(rest.first(own.size()), where, findings);
    rest = rest.subspan(own.size());
  }
  if (devices.empty()) return plain;
  plain.table = options.sum_over.empty() ? std::move(devices.begin()->second)
                                         : sum_devices(std::move(devices), where, findings);
  if (has_runs && !by_device.begin()->second.front().interval)
    plain.table.interval = usual_interval(plain.table.time);
  return plain;
}

}  // namespace pampero::formats
