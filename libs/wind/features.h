#pragma once

#include <vector>

#include "weather/columns.h"
#include "weather/learner.h"
#include "wind/readings.h"
#include "wind/run.h"

namespace pampero::wind {

/// Stored models refer to the inputs by their place, so new ones go at the end.
struct FeatureOptions {
  bool neighbours = false;
  bool season = false;
  /// Longer leads are shown as this one.
  Duration longest_lead = Duration::max();
  bool earlier_run = false;
  std::vector<weather::Column> columns;
};

/// The speed at and around each step, since weather models often get the timing wrong; direction,
/// shear, air and time of day; and if asked, the season, the wind at the neighbours, what the run
/// before said, and the run's other variables.
[[nodiscard]] weather::RunInputs inputs_of(const Weather& weather, const FeatureOptions& options);

[[nodiscard]] weather::Observed observed_in(const Readings& readings);

}  // namespace pampero::wind
