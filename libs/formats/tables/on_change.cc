#include "formats/tables/on_change.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "formats/tables/limits.h"
#include "formats/tables/row_lengths.h"
#include "formats/tables/thin_steps.h"

namespace pampero::formats {

std::vector<Duration> hold_until_next_row(Table& table, const Readings& file, Findings& findings) {
  if (file.is_weather) {
    throw InputError(fmt::format("{}: weather runs take no stamp (--stamp) of change", file.file));
  }
  if (table.empty()) return {};
  std::vector<Duration> lengths{Duration{1}};
  for (std::size_t row = 1; row < table.size(); ++row) {
    lengths.push_back(table.time[row] - table.time[row - 1]);
    const auto is_empty = [&](const auto& column) { return is_missing(column.second[row]); };
    if (std::ranges::all_of(table.columns, is_empty)) continue;
    for (auto& [name, values] : table.columns) {
      if (is_missing(values[row])) values[row] = values[row - 1];
    }
  }
  for (const ReadColumn& column : file.columns) {
    if (column.is_energy()) continue;
    std::vector<double>& values = table.columns[column.key()];
    values.insert(values.begin(), kMissing);
    values.pop_back();
  }
  findings.notes.push_back(fmt::format(
      "each value holds until the next row, so that of the last, at {}, is not used yet",
      format_time(table.time.back())));
  return lengths;
}

Table sample_held_rows(const Table& table, std::span<const Duration> lengths, const Readings& file,
                       Findings& findings) {
  const Duration interval = file.interval.value_or(std::chrono::minutes{1});
  if (!table.empty() && (table.time.back() - table.time.front()) / interval > kMostSpreadRows) {
    throw InputError(
        fmt::format("{}: its rows span over {} times {}; check their times, or set a longer "
                    "interval (--interval)",
                    file.file, kMostSpreadRows, format_duration(interval)));
  }
  std::vector<Time> thin;
  Table means = at_one_interval(table, lengths, interval, Duration{0}, thin);
  if (!thin.empty()) findings.warnings.push_back(describe_thin_steps(file.file, thin, interval));
  return means;
}

void warn_of_irregular_rows(const Table& table, const Readings& file, Findings& findings) {
  constexpr std::size_t kLeastRows = 5;
  if (table.size() < kLeastRows) return;
  std::size_t regular = 0;
  for (std::size_t row = 1; row < table.size(); ++row) {
    const Duration gap = table.time[row] - table.time[row - 1];
    if (4 * std::chrono::abs(gap - table.interval) <= table.interval) ++regular;
  }
  if (2 * regular >= table.size() - 1) return;
  findings.warnings.push_back(
      fmt::format("{}: the rows keep no spacing, and each is taken to cover {}; if they are "
                  "written when a value "
                  "changes, set stamp (--stamp) to change, and otherwise set interval (--interval)",
                  file.file, format_duration(table.interval)));
}

}  // namespace pampero::formats
