#include "wind/weibull.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace pampero::wind {

double Weibull::mean() const { return scale_ms * std::tgamma(1 + 1 / shape); }

double Weibull::density(double speed) const {
  const double ratio = speed / scale_ms;
  return shape / scale_ms * std::pow(ratio, shape - 1) * std::exp(-std::pow(ratio, shape));
}

std::optional<Weibull> fit_weibull(std::span<const double> speeds) {
  std::vector<double> logs;
  for (const double speed : speeds) {
    if (speed > 0) logs.push_back(std::log(speed));
  }
  if (logs.empty() || std::ranges::min(logs) == std::ranges::max(logs)) return std::nullopt;
  const double largest = std::ranges::max(logs);
  const double mean_log = std::reduce(logs.begin(), logs.end()) / logs.size();

  // The shape k solves Σ vᵏ ln v / Σ vᵏ - 1/k = mean(ln v), whose left side rises with k.
  Weibull fit;
  for (double low = 0.05, high = 100; high - low > 1e-7;) {
    fit.shape = (low + high) / 2;
    double powers = 0;
    double weighted = 0;
    for (const double log : logs) {
      const double power = std::exp(fit.shape * (log - largest));
      powers += power;
      weighted += power * log;
    }
    (weighted / powers - 1 / fit.shape < mean_log ? low : high) = fit.shape;
    fit.scale_ms = std::exp(largest) * std::pow(powers / logs.size(), 1 / fit.shape);
  }
  return fit;
}

}  // namespace pampero::wind
