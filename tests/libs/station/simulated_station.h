#pragma once

#include <algorithm>

#include "core/random.h"
#include "station/series.h"
#include "sun/interval.h"

namespace pampero::testing {

/// A simulated pyranometer in Uruguay whose clear-sky index is an autoregression about 0.7, with
/// this correlation over a step and a deviation of 0.2. The best forecast is then known. A
/// satellite, if asked for, sees half of the next step's surprise coming.
inline station::Series simulated_station(int days, Duration step, double correlation,
                                         std::uint64_t seed, bool with_satellite = false) {
  const Location location{-31.4, -57.9};
  station::Series series{.start = *parse_time("2020-01-01"), .step = step};
  Random random(seed);
  double anomaly = 0;
  for (std::size_t place = 0; series.span(place) < std::chrono::days{days}; ++place) {
    const sun::MeanSky sky = sun::mean_sky(series.time(place), step, location);
    const double surprise = 0.2 * std::sqrt(1 - correlation * correlation) * random.normal();
    const double index = std::max(0.7 + anomaly, 0.0);
    series.samples.push_back({.value = index * sky.clear.ghi / 1000,
                              .clear = sky.clear.ghi / 1000,
                              .cos_zenith = sky.cos_zenith,
                              .sun_east = sun::position(series.time(place), location).east,
                              .satellite = with_satellite ? index + surprise / 2 : kMissing});
    anomaly = correlation * anomaly + surprise;
  }
  return series;
}

}  // namespace pampero::testing
