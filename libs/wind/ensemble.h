#pragma once

#include <span>
#include <vector>

#include "core/prediction.h"
#include "learn/neighbours.h"
#include "wind/correction.h"
#include "wind/learners.h"

namespace pampero::wind {

/// The whole of `auto`: learners, the correction from recent readings, and the distribution. That
/// is the mean of two: the networks' own quantiles, and the errors of similar out-of-fold cases.
struct Ensemble {
  Learners learners;
  Correction correction;
  /// By the estimate's mean and spread.
  learn::NeighbourQuantiles errors;
  /// The factor on the networks' quantiles that did best out of fold.
  double widening = 1;

  [[nodiscard]] bool empty() const { return learners.empty(); }

  /// One for each step of the run. `recent` may be null.
  [[nodiscard]] std::vector<Prediction> predict(EstimatedRun today,
                                                const RecentErrors* recent) const;
};

struct EnsembleFit {
  Ensemble ensemble;
  /// For each run, what would have been forecast without its having been learned from.
  std::vector<std::vector<Prediction>> out_of_fold;
};

/// `runs` are in order of issue time.
[[nodiscard]] EnsembleFit fit_ensemble(std::span<const Weather* const> runs,
                                       const Readings& readings, const LearnerOptions& options);

}  // namespace pampero::wind
