#pragma once

#include <vector>

#include "config/config.h"
#include "pampero/v1/inputs.pb.h"

namespace pampero::sources {

/// One site's runs in order of issue time, each with its `model` and `known_time`.
using WeatherRuns = std::vector<v1::WeatherRun>;

/// The times that a command forecasts from. It also learns from the time before.
struct WeatherWanted {
  Time from = kDistantFuture;
  Time to = kDistantFuture;
};

/// The runs in one of a site's `weather->files`. Throws InputError for what is wrong.
[[nodiscard]] WeatherRuns read_weather_file(const config::Site& site,
                                            const config::TableSource& file);

/// The runs in all of them.
[[nodiscard]] WeatherRuns read_weather_files(const config::Site& site);

/// For each site, all its runs but those that are `live`. Of a source, it fetches the runs that are
/// in force at the wanted times, and a run a day before them for a site with measurements; with no
/// such times, nothing. A run that cannot be had is warned of, and the one before stands in. That
/// is an error only if it leaves no site with any input.
[[nodiscard]] std::vector<WeatherRuns> gather_weather(const config::Config& config,
                                                      const WeatherWanted& wanted);

}  // namespace pampero::sources
