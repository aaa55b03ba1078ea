#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/distribution.h"
#include "learn/committee.h"
#include "weather/steps.h"

namespace pampero::weather {

/// From a weather run alone to quantiles, for sun and wind alike. What is learned is an index: a
/// farm's power over its capacity, or a plant's or a station's reading over that of a clear sky.

/// One series for each input, as long as the run. Stored models refer to them by their place.
using Features = std::vector<std::vector<double>>;

/// A run as the learner sees it.
struct RunInputs {
  Time issue_time;
  Steps steps;
  Features features;
  /// The index by physics, or zero if that has no part. Missing where there is nothing to forecast.
  std::vector<double> prior;
  /// What an index of 1 is, as a share of the capacity or of 1000 W/m².
  std::vector<double> scale;
};

/// What the meter showed, with kMissing in the gaps.
struct Observed {
  Steps steps;
  std::vector<double> index;
  std::vector<double> scale;

  [[nodiscard]] double index_at(Time when) const {
    const auto at = steps.index(when);
    return at ? index[*at] : kMissing;
  }
};

struct SiteHistory {
  std::vector<RunInputs> runs;  ///< In order of issue time.
  Observed observed;
};

/// The index at each step of a run. Its mean is missing where the prior is.
struct Estimates {
  Time issue_time;
  Steps steps;
  std::vector<Distribution> index;
  std::vector<double> scale;
  /// Whether the run lacks a quantity that the learner was fitted on.
  bool lacks_input = false;
  /// For a farm: whether the wind at each step is near enough to the cut-out to stop it.
  std::vector<bool> may_stop;

  [[nodiscard]] double mean_at(Time when) const {
    const auto at = steps.index(when);
    return at ? index[*at].mean : kMissing;
  }
};

enum class Link : std::uint8_t {
  /// asin(√index), whose errors are about as large near a calm and near full power as in between.
  kAngle,
  /// What a straight line through the prior leaves unexplained.
  kResidual,
};

struct Learner {
  Link link = Link::kAngle;
  /// How many sites it was fitted on together. It knows each by its number.
  std::size_t sites = 1;
  /// The features that the history had enough of, by their place.
  std::vector<std::uint32_t> inputs;
  learn::Committee committee;
  /// How much of the swings from one hour to the next is kept. Weather models get their timing
  /// wrong, so for wind it is mostly below 1.
  double detail = 1;
  double intercept = 0;
  double slope = 1;
  /// The committee's weight against the straight line, by the held-out days. It is what keeps a
  /// short history from doing harm.
  double trust = 1;

  [[nodiscard]] bool empty() const { return committee.empty(); }
  [[nodiscard]] double largest_index() const { return link == Link::kAngle ? 1 : 2; }
  /// An input that the run lacks stands at its usual value.
  [[nodiscard]] Estimates estimate(const RunInputs& run, std::size_t site) const;
};

struct LearnerFit {
  Learner learner;
  /// For each site and run, the estimates of a learner that did not see those days.
  std::vector<std::vector<Estimates>> out_of_fold;
};

/// The fold of a time in a history from `first` to `last`, which is dealt in blocks of some days.
[[nodiscard]] std::size_t fold_at(Time time, Time first, Time last, std::size_t folds);

/// Every site needs a run. The learner is empty if a fold would have nothing to learn from.
[[nodiscard]] LearnerFit fit_learner(std::span<const SiteHistory> sites, Link link,
                                     const learn::CommitteeOptions& options);

}  // namespace pampero::weather
