#pragma once

#include <span>
#include <vector>

#include "learn/neighbours.h"
#include "weather/correction.h"
#include "weather/learner.h"

namespace pampero::weather {

/// The whole of `auto` from one weather model: the learner, the correction from recent readings,
/// and the distribution. That is the mean of two: the networks' own quantiles, and the errors of
/// similar out-of-fold cases.
struct Ensemble {
  Learner learner;
  Correction correction;
  /// By the estimate's mean and width.
  learn::NeighbourQuantiles errors;
  /// The factor on the networks' quantiles that did best out of fold.
  double widening = 1;
  /// Of the learner alone, out of fold: the RMS error of the index, and how many hours' errors make
  /// one that is independent of the next.
  double rmse = 0.15;
  double memory_hours = 10;
  /// The index that is seldom passed.
  double ceiling = 1;
  /// A further factor on the spread, for an eighth of an hour after a reading, a quarter, and so
  /// on.
  std::vector<double> sharpening;

  [[nodiscard]] bool empty() const { return learner.empty(); }
  /// The index at one step of a run. `recent` may be null.
  [[nodiscard]] Distribution predict(const Estimates& run, std::size_t step,
                                     const RecentErrors* recent) const;
  /// The RMS error to expect of that.
  [[nodiscard]] double error_at(Time when, const RecentErrors* recent) const;
};

struct EnsembleOptions {
  Link link = Link::kAngle;
  learn::CommitteeOptions learner;
  bool refine = true;
  Duration horizon = std::chrono::hours{48};
  Duration delay{0};  ///< After which a run comes into use.
};

struct EnsembleFit {
  Ensemble ensemble;
  std::vector<std::vector<Estimates>> out_of_fold;  ///< As in LearnerFit.
};

/// The newest of the runs up to `newest`, with those that a forecast at `issue_time` adds to it.
[[nodiscard]] RunsAtHand runs_at_hand(std::span<const Estimates> runs, std::size_t newest,
                                      Time issue_time);

/// Every site needs a run.
[[nodiscard]] EnsembleFit fit_ensemble(std::span<const SiteHistory> sites,
                                       const EnsembleOptions& options);

}  // namespace pampero::weather
