#include "sources/site_weather.h"

#include "core/parallel.h"
#include "history/history.h"
#include "service/codec.h"
#include "sources/site_tables.h"

namespace pampero::sources {

WeatherRuns read_weather_files(const config::Site& site) {
  WeatherRuns runs;
  if (!site.weather) return runs;
  for (const config::TableSource& file : site.weather->files) {
    const Table table = read_table_source(site, file, formats::TableKind::kWeather).table;
    for (auto& run : history::to_weather_runs(site.id, table)) {
      *run.mutable_known_time() =
          service::to_proto(service::from_proto(run.issue_time()) + file.delay);
      runs.push_back(std::move(run));
    }
  }
  return runs;
}

std::vector<WeatherRuns> gather_weather(const config::Config& config,
                                        const WeatherWanted& /*wanted*/) {
  std::vector<WeatherRuns> runs(config.sites.size());
  parallel_for(runs.size(), [&](std::size_t i) { runs[i] = read_weather_files(config.sites[i]); });
  return runs;
}

}  // namespace pampero::sources
