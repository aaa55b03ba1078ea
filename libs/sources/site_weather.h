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

/// The runs in a site's files. Throws InputError for what is wrong.
[[nodiscard]] WeatherRuns read_weather_files(const config::Site& site);

/// For each site, all its runs but those that are `live`.
[[nodiscard]] std::vector<WeatherRuns> gather_weather(const config::Config& config,
                                                      const WeatherWanted& wanted);

}  // namespace pampero::sources
