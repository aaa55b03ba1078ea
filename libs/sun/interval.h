#pragma once

#include <span>
#include <vector>

#include "core/time.h"
#include "sun/clear_sky.h"
#include "sun/position.h"

namespace pampero::sun {

/// The sun's path over the interval that ends at `end`, the same for every place: one ephemeris
/// at the middle of each of its equal parts, which are at most 5 minutes long. A length of zero
/// is an instant.
class Interval {
 public:
  Interval(Time end, Duration length);

  [[nodiscard]] std::span<const Ephemeris> path() const { return path_; }
  [[nodiscard]] Time middle() const { return middle_; }

 private:
  std::vector<Ephemeris> path_;
  Time middle_;
};

/// Means over an interval, in which night counts as zero.
struct MeanSky {
  double cos_zenith = 0;
  double extraterrestrial = 0;  ///< On a horizontal plane, W/m².
  Irradiance clear;             ///< By ESRA.

  /// Adds a moment of daylight that stands for `share` of the interval.
  void add(const Position& sun, const Irradiance& clear_sky, double share);
};

[[nodiscard]] MeanSky mean_sky(const Interval& interval, const Observer& observer,
                               const Turbidity& turbidity);

/// The same for one place and the interval of `length` that ends at `end`.
[[nodiscard]] MeanSky mean_sky(Time end, Duration length, const Location& location,
                               const Turbidity& turbidity = Turbidity{});

}  // namespace pampero::sun
