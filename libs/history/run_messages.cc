#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "history/history.h"
#include "service/codec.h"

namespace pampero::history {

std::vector<v1::WeatherRun> to_weather_runs(const std::string& site, const Table& table) {
  require(table.issue_time.size() == table.size(), "a weather table needs its issue times");
  std::vector<v1::WeatherRun> runs;
  for (std::size_t begin = 0, end = 0; begin < table.size(); begin = end) {
    v1::WeatherRun& run = runs.emplace_back();
    run.set_site(site);
    *run.mutable_issue_time() = service::to_proto(table.issue_time[begin]);
    for (; end < table.size() && table.issue_time[end] == table.issue_time[begin]; ++end) {
      *run.add_times() = service::to_proto(table.time[end]);
    }
    for (const auto& [name, values] : table.columns) {
      v1::WeatherColumn& column = *run.add_columns();
      column.set_name(name);
      column.mutable_values()->Assign(values.data() + begin, values.data() + end);
    }
  }
  return runs;
}

Table to_table(const v1::WeatherRun& run) {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("weather run of \"{}\": {}", run.site(), cause));
  };
  if (!run.has_issue_time()) refuse("it has no issue time");
  Table table;
  for (const auto& stamp : run.times()) {
    const Time time = service::from_proto(stamp);
    if (!table.empty()) {
      const Duration gap = time - table.time.back();
      if (gap <= Duration{0}) refuse("its times do not ascend");
      if (table.size() == 1 || gap < table.interval) table.interval = gap;
    }
    table.time.push_back(time);
  }
  table.issue_time.assign(table.size(), service::from_proto(run.issue_time()));
  for (const auto& column : run.columns()) {
    if (column.values_size() != run.times_size()) {
      refuse(fmt::format("\"{}\" has {} values for {} times", column.name(), column.values_size(),
                         run.times_size()));
    }
    auto& values = table.columns[column.name()];
    values.assign(column.values().begin(), column.values().end());
    std::ranges::replace_if(values, [](double value) { return std::isinf(value); }, kMissing);
  }
  return table;
}

}  // namespace pampero::history
