#include "core/prediction.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.h"

namespace pampero {

double sorted_quantile(std::span<const double> sorted, double level) {
  if (sorted.empty()) return kMissing;
  const auto count = static_cast<double>(sorted.size());
  const double position = std::clamp(level * count - 0.5, 0.0, count - 1);
  const auto below = static_cast<std::size_t>(position);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                   position - static_cast<double>(below));
}

double interpolate(std::span<const double> xs, std::span<const double> ys, double x) {
  require(!xs.empty() && xs.size() == ys.size(), "interpolate needs as many ys as xs");
  if (is_missing(x)) return kMissing;
  if (x <= xs.front()) return ys.front();
  if (x >= xs.back()) return ys.back();
  const std::size_t above = std::ranges::upper_bound(xs, x) - xs.begin();
  return std::lerp(ys[above - 1], ys[above], (x - xs[above - 1]) / (xs[above] - xs[above - 1]));
}

double normal_level(double z) { return 0.5 * std::erfc(-z / std::numbers::sqrt2); }

double normal_quantile(double level) {
  // Abramowitz and Stegun 26.2.23 is good to 5e-4; two of Newton's steps finish the job.
  const double tail = std::min(level, 1 - level);
  const double t = std::sqrt(-2 * std::log(tail));
  double z = (2.515517 + t * (0.802853 + t * 0.010328)) /
                 (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) -
             t;
  for (int i = 0; i < 2; ++i) {
    z -= (normal_level(z) - tail) * std::sqrt(2 * std::numbers::pi) * std::exp(z * z / 2);
  }
  return level < 0.5 ? z : -z;
}

}  // namespace pampero
