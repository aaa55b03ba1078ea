#include "formats/tables/write_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <tuple>

namespace pampero::formats {
namespace {

/// Light, power, air, and last the wind's components by height.
std::vector<std::string> plain_order(const Table& table) {
  static constexpr auto kOrder = std::to_array<std::string_view>(
      {"ghi", "dni", "dhi", "gti", "satellite_ghi", "clear_sky_ghi", "reflectance", "power",
       "setpoint", "temperature", "pressure", "wind_speed", "wind_direction"});
  std::vector<std::string> names;
  names.reserve(table.columns.size());
  for (const auto& [name, values] : table.columns) names.push_back(name);
  std::ranges::sort(names, {}, [](const std::string& name) {
    return std::tuple(std::ranges::find(kOrder, name), name.size(), name.substr(1), name[0]);
  });
  return names;
}

}  // namespace

void write_table(const Table& table, std::ostream& out, std::span<const std::string> models) {
  std::string line = table.issue_time.empty() ? "time" : "issue_time,time";
  std::vector<std::span<const double>> columns;
  for (const std::string& name : plain_order(table)) {
    line.append(",").append(name);
    columns.push_back(table.column(name));
  }
  out << line << (models.empty() ? "" : ",model") << '\n';
  for (std::size_t row = 0; row < table.size(); ++row) {
    line = table.issue_time.empty() ? "" : format_time(table.issue_time[row]) + ",";
    line += format_time(table.time[row]);
    for (const auto values : columns) {
      line += ',';
      if (!is_missing(values[row]))
        fmt::format_to(std::back_inserter(line), "{:.10g}", values[row]);
    }
    if (!models.empty()) line.append(",").append(models[row]);
    out << line << '\n';
  }
}

}  // namespace pampero::formats
