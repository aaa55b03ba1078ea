#pragma once

#include <span>
#include <vector>

#include "core/missing.h"

namespace pampero {

/// The share of the probability that lies between a prediction's `lower` and `upper`.
inline constexpr double kIntervalMass = 0.95;

/// A forecast of one number. One with no distribution has only its mean.
struct Prediction {
  double mean = kMissing;
  double lower = kMissing;  ///< With `upper`, the shortest interval that holds kIntervalMass.
  double upper = kMissing;
  std::vector<double> quantiles;  ///< At the levels that the caller asked for.
};

/// The value below which `level` of an ascending sample lies. Sample i of n stands at level
/// (i + 0.5) / n; the result is linear between samples and flat beyond them.
[[nodiscard]] double sorted_quantile(std::span<const double> sorted, double level);

/// The polyline through (`xs`, `ys`) at `x`, flat beyond its ends. `xs` ascends and is not empty.
[[nodiscard]] double interpolate(std::span<const double> xs, std::span<const double> ys, double x);

/// The share of a standard normal distribution below `z`, and its inverse for a level in (0, 1).
[[nodiscard]] double normal_level(double z);
[[nodiscard]] double normal_quantile(double level);

}  // namespace pampero
