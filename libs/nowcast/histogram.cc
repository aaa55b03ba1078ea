#include "nowcast/histogram.h"

#include <algorithm>
#include <numeric>

#include "core/missing.h"

namespace pampero::nowcast {

void Bins::add(std::span<double> weights, double value, double weight) const {
  if (is_missing(value)) return;
  const double position = std::clamp((value - low) / (high - low) * count, 0.0, count - 1.0);
  weights[static_cast<std::size_t>(position)] += weight;
}

double Bins::quantile(std::span<const double> weights, double level) const {
  double wanted = level * std::reduce(weights.begin(), weights.end());
  for (int bin = 0; bin < count; ++bin) {
    if (weights[bin] > 0 && wanted <= weights[bin]) {
      return low + (high - low) * (bin + wanted / weights[bin]) / count;
    }
    wanted -= weights[bin];
  }
  return kMissing;
}

}  // namespace pampero::nowcast
