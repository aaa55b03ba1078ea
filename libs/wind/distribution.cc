#include "wind/distribution.h"

#include <algorithm>

#include "learn/neighbours.h"

namespace pampero::wind {

Prediction bounded_prediction(double mean, std::vector<double> quantiles) {
  for (double& value : quantiles) value = std::clamp(value, 0.0, 1.0);
  Prediction prediction =
      summarise_quantiles(std::clamp(mean, 0.0, 1.0), learn::kLevels, quantiles, {});
  prediction.quantiles = std::move(quantiles);
  return prediction;
}

double level_of(const Prediction& prediction, double power) {
  const auto& quantiles = prediction.quantiles;
  const auto ties = std::ranges::equal_range(quantiles, power);
  if (ties.empty()) return interpolate(quantiles, learn::kLevels, power);
  return (learn::kLevels[ties.begin() - quantiles.begin()] +
          learn::kLevels[ties.end() - quantiles.begin() - 1]) /
         2;
}

Prediction with_stop(const Prediction& running, double probability) {
  if (probability < learn::kLevels.front()) return running;
  std::vector<double> quantiles;
  quantiles.reserve(learn::kLevels.size());
  for (const double level : learn::kLevels) {
    quantiles.push_back(level <= probability
                            ? 0
                            : interpolate(learn::kLevels, running.quantiles,
                                          (level - probability) / (1 - probability)));
  }
  return bounded_prediction(running.mean * (1 - probability), std::move(quantiles));
}

}  // namespace pampero::wind
