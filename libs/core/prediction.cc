#include "core/prediction.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "core/error.h"

namespace pampero {
namespace {

template <typename QuantileFunction>
Prediction summarise(double mean, const QuantileFunction& quantile,
                     std::span<const double> levels) {
  // Trying a few positions only keeps the interval from fitting the noise of a finite sample.
  constexpr int kPositions = 10;
  Prediction result{.mean = mean};
  for (int i = 0; i <= kPositions; ++i) {
    const double below = (1 - kIntervalMass) * i / kPositions;
    const double lower = quantile(below);
    const double upper = quantile(below + kIntervalMass);
    if (i == 0 || upper - lower < result.upper - result.lower) {
      result.lower = lower;
      result.upper = upper;
    }
  }
  result.quantiles.resize(levels.size());
  std::ranges::transform(levels, result.quantiles.begin(), quantile);
  return result;
}

}  // namespace

double sorted_quantile(std::span<const double> sorted, double level) {
  if (sorted.empty()) return kMissing;
  const auto count = static_cast<double>(sorted.size());
  const double position = std::clamp(level * count - 0.5, 0.0, count - 1);
  const auto below = static_cast<std::size_t>(position);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)],
                   position - static_cast<double>(below));
}

Prediction summarise_draws(std::vector<double> draws, std::span<const double> levels) {
  if (draws.empty()) return {};
  std::ranges::sort(draws);
  const double mean = std::reduce(draws.begin(), draws.end()) / static_cast<double>(draws.size());
  return summarise(mean, [&](double level) { return sorted_quantile(draws, level); }, levels);
}

Prediction summarise_quantiles(double mean, std::span<const double> known_levels,
                               std::span<const double> values, std::span<const double> levels) {
  return summarise(
      mean, [&](double level) { return interpolate(known_levels, values, level); }, levels);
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
