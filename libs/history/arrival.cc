#include "history/arrival.h"

#include <spdlog/spdlog.h>

#include "history/history.h"
#include "weather/arrival.h"

namespace pampero::history {

v1::WeatherRun checked_on_arrival(const config::Site& site, v1::WeatherRun run) {
  if (run.has_known_time() && site.weather && !site.weather->live) return run;
  Table table = to_table(run);
  const auto faults = weather::check_arrival(table, site.location);
  if (faults.empty()) return run;
  for (const std::string& fault : faults) spdlog::warn("the weather of \"{}\": {}", site.id, fault);
  *run.mutable_columns() = to_weather_runs(site.id, table).front().columns();
  return run;
}

}  // namespace pampero::history
