#pragma once

#include <vector>

#include "core/prediction.h"

/// Within this library, a Prediction's quantiles stand at learn::kLevels.
namespace pampero::wind {

/// A prediction with its mean and its ascending quantiles held within [0, 1].
[[nodiscard]] Prediction bounded_prediction(double mean, std::vector<double> quantiles);

/// The share of the probability below `power`. Where that value has a mass of its own, as zero
/// has, half of it counts.
[[nodiscard]] double level_of(const Prediction& prediction, double power);

/// The mixture in which the farm stands still with the given probability.
[[nodiscard]] Prediction with_stop(const Prediction& running, double probability);

}  // namespace pampero::wind
