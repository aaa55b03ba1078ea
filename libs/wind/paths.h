#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/distribution.h"
#include "core/time.h"

/// Possible courses of a farm's power: a Gaussian copula over the steps' own distributions.
///
/// Its covariance is that of the farm's past errors, as normal scores. No matrix is formed: a path
/// is the sum of past days' scores, each with a random sign. The sign depends only on the day and
/// the path's number, so the paths of two farms are correlated just as their errors were, though
/// each farm is fitted and run on its own.
namespace pampero::wind {

inline constexpr std::size_t kPathCount = 500;

/// How far each step of one day's forecast was off, as a standard normal score; or missing.
struct DayScores {
  std::int64_t day = 0;  ///< Since 1970.
  std::vector<float> scores;
};

[[nodiscard]] DayScores score_day(Time issue_time, std::span<const Distribution> predictions,
                                  std::span<const double> measured);

/// For each step, the normal score of each path within that step's distribution. Their levels are
/// evenly spread.
using PathLevels = std::vector<std::vector<float>>;

/// Steps that too few days have a score for go on with a typical persistence of errors.
[[nodiscard]] PathLevels path_levels(std::span<const DayScores> days, std::size_t steps,
                                     Duration step);

/// For each step, the power on each path; empty for a step with no distribution.
using Paths = std::vector<std::vector<double>>;

/// The issue time turns the paths' order, alike for all farms, so that a user of the first few
/// does not get the same shapes every day.
[[nodiscard]] Paths make_paths(std::span<const Distribution> predictions, const PathLevels& levels,
                               Time issue_time);

/// The distribution of the sum over steps, none of them empty.
[[nodiscard]] Distribution sum_over(std::span<const std::vector<double>> paths);

struct RampProbabilities {
  double up = kMissing;
  double down = kMissing;
};

/// Of the power at step `at` being higher, or lower, by `change` or more than at one of the
/// `window` steps before it. Missing if there is no such step.
[[nodiscard]] RampProbabilities ramp_probabilities(const Paths& paths, std::size_t at,
                                                   std::size_t window, double change);

}  // namespace pampero::wind
