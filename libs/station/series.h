#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "core/missing.h"
#include "core/time.h"

/// Forecasts from a site's own meter, be it a pyranometer or a power meter. They all work on the
/// clear-sky index: the reading over what it would be under a clear sky.
namespace pampero::station {

inline constexpr double kLargestIndex = 2;

/// One step at a site. Amounts are shares of a peak: 1000 W/m², or the plant's capacity.
struct Sample {
  double value = kMissing;
  double clear = 0;
  double cos_zenith = 0;
  double sun_east = 0;  ///< The eastward part of the unit vector to the sun.
  /// The user's own clear sky over the built-in one, which tells of haze.
  double transparency = kMissing;
  double satellite = kMissing;  ///< The clear-sky index as the satellite saw it.
  double diffuse_share = kMissing;
  double season = 0;  ///< The part of the year that has passed, in radians.
  double sun_north = 0;
  double clear_ghi = 0;  ///< W/m².
  /// What the meter showed, where that can be believed. `value` is what a sound plant would have.
  double metered = kMissing;

  /// Whether there is light enough for an index to mean something.
  [[nodiscard]] bool lit() const { return clear > 0.01; }
  [[nodiscard]] bool has_index() const { return lit() && !is_missing(value); }
  /// From 0 to kLargestIndex, or missing.
  [[nodiscard]] double index() const {
    return has_index() ? std::clamp(value / clear, 0.0, kLargestIndex) : kMissing;
  }
};

/// Every step of a stretch of time, night and gaps included. Steps to come have no value.
struct Series {
  Time start;  ///< The end of the first step.
  Duration step{0};
  std::vector<Sample> samples;

  [[nodiscard]] std::size_t size() const { return samples.size(); }
  [[nodiscard]] const Sample& operator[](std::size_t place) const { return samples[place]; }
  [[nodiscard]] Time time(std::size_t place) const { return start + span(place); }
  [[nodiscard]] Duration span(std::size_t steps) const {
    return step * static_cast<std::int64_t>(steps);
  }

  /// The step that ends nearest to `time`, if the series reaches there.
  [[nodiscard]] std::optional<std::size_t> place_of(Time time) const;

  /// The places of the newest `count` indices at or before `origin`, newest first, within
  /// `lookback(step)`. Night and gaps are passed over, and so is a sun at or below `lowest_sun`.
  [[nodiscard]] std::vector<std::size_t> readings(std::size_t origin, std::size_t count,
                                                  double lowest_sun = -1) const;

  /// How many steps after `from`, up to and with `to`, have the sun above `lowest_sun`.
  [[nodiscard]] std::size_t daylight_steps(std::size_t from, std::size_t to,
                                           double lowest_sun) const;
};

/// The most readings that any method looks at.
[[nodiscard]] std::size_t memory(Duration step);

/// How far back they may lie: far enough to find them across the nights.
[[nodiscard]] Duration lookback(Duration step);

}  // namespace pampero::station
