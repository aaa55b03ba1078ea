#include "formats/tables/row_order.h"

#include <algorithm>
#include <numeric>

namespace pampero::formats {

Conflicts sort_rows(Table& table) {
  const auto stamp = [&](std::size_t row) {
    return std::pair(table.issue_time.empty() ? Time{} : table.issue_time[row], table.time[row]);
  };
  std::size_t in_order = 1;
  while (in_order < table.size() && stamp(in_order - 1) < stamp(in_order)) ++in_order;
  if (in_order >= table.size()) return {};

  std::vector<std::size_t> order(table.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, stamp);
  Table sorted{.interval = table.interval};
  std::vector<std::size_t> place(table.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (i == 0 || stamp(order[i]) != stamp(order[i - 1])) {
      sorted.time.push_back(table.time[order[i]]);
      if (!table.issue_time.empty()) sorted.issue_time.push_back(table.issue_time[order[i]]);
    }
    place[order[i]] = sorted.size() - 1;
  }

  std::vector<bool> differs(sorted.size());
  for (auto& [name, values] : table.columns) {
    std::vector<double>& joined = sorted.columns[name] = std::vector(sorted.size(), kMissing);
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (is_missing(values[row])) continue;
      double& kept = joined[place[row]];
      if (!is_missing(kept) && kept != values[row]) differs[place[row]] = true;
      kept = values[row];
    }
    values = std::vector<double>();
  }
  table = std::move(sorted);
  const std::size_t first = std::find(differs.begin(), differs.end(), true) - differs.begin();
  const std::size_t repeats = order.size() - table.size();
  if (first == differs.size()) return {.repeats = repeats};
  return {static_cast<std::size_t>(std::count(differs.begin(), differs.end(), true)),
          table.time[first], repeats};
}

void append_rows(Table& table, Table more) {
  if (table.empty() && table.columns.empty()) {
    table = std::move(more);
    return;
  }
  for (const auto& [name, values] : more.columns) {
    std::vector<double>& all = table.columns[name];
    all.resize(table.size(), kMissing);
    all.insert(all.end(), values.begin(), values.end());
  }
  table.time.insert(table.time.end(), more.time.begin(), more.time.end());
  table.issue_time.insert(table.issue_time.end(), more.issue_time.begin(), more.issue_time.end());
  for (auto& [name, values] : table.columns) values.resize(table.size(), kMissing);
}

}  // namespace pampero::formats
