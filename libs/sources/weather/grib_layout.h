#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "config/weather.h"

/// Where GFS, HRRR and ECMWF's open data keep their files.
namespace pampero::sources {

using GribModel = config::FetchedWeather::Provider;

[[nodiscard]] std::string_view bucket_of(GribModel model);
[[nodiscard]] std::string bucket_address(GribModel model);

/// The steps of a run after its start, until one that is at `reach` or past it.
[[nodiscard]] std::vector<Duration> steps_of_run(GribModel model, Time issue_time, Duration reach);

struct GribKeys {
  std::string data;
  std::string index;
};

[[nodiscard]] GribKeys keys_of_step(GribModel model, Time issue_time, Duration step);

}  // namespace pampero::sources
