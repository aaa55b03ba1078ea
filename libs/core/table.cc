#include "core/table.h"

#include <algorithm>

namespace pampero {

bool Table::has(std::string_view name) const {
  return !std::ranges::all_of(column(name), is_missing);
}

std::span<const double> Table::column(std::string_view name) const {
  const auto found = columns.find(name);
  if (found == columns.end()) return {};
  return found->second;
}

double Table::at(std::string_view name, std::size_t row) const {
  const auto values = column(name);
  return values.empty() ? kMissing : values[row];
}

std::optional<std::size_t> Table::find(Time when) const {
  const auto found = std::ranges::lower_bound(time, when);
  if (found == time.end() || *found != when) return std::nullopt;
  return found - time.begin();
}

Table Table::slice(std::size_t begin, std::size_t end) const {
  const auto cut = [&]<typename T>(const std::vector<T>& all) {
    return all.empty() ? all : std::vector<T>(all.begin() + begin, all.begin() + end);
  };
  Table part{.time = cut(time), .issue_time = cut(issue_time), .interval = interval};
  for (const auto& [name, values] : columns) part.columns[name] = cut(values);
  return part;
}

}  // namespace pampero
