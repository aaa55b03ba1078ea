#pragma once

#include <span>
#include <vector>

#include "wind/run.h"

namespace pampero::wind {

/// What the learners see of a run: one series for each input, as long as the run. Stored models
/// refer to the inputs by their place, so a change here needs a new format version.
using Features = std::vector<std::vector<double>>;

struct FeatureOptions {
  bool neighbours = false;
  bool season = false;
  /// Longer leads are shown as this one.
  Duration longest_lead = Duration::max();
};

/// The speed at and around each step, since weather models often get the timing wrong; direction,
/// shear, air and time of day; and if asked, the season and the wind at the neighbours.
[[nodiscard]] Features features_of(const Weather& weather, const FeatureOptions& options);

/// At each step, the mean of the values from `from_h` to `to_h` hours away, leaving out those that
/// are missing. Past either end of the series, its end stands in.
[[nodiscard]] std::vector<double> moving_mean(std::span<const double> values, Duration step,
                                              double from_h, double to_h);

}  // namespace pampero::wind
