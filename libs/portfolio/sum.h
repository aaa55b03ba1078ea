#pragma once

#include <span>
#include <vector>

#include "core/distribution.h"
#include "core/time.h"

/// The distribution of a sum of powers whose errors partly go together.
namespace pampero::portfolio {

/// The sums that say how a set of members adds up.
struct Sum {
  /// The members' quantiles added, as if they always erred together.
  Distribution stacked = Distribution::certain(0);
  double deviations = 0;  ///< Σσ.
  double variances = 0;   ///< Σσ².

  /// The member must have a spread.
  void add(const Distribution& member);
  void merge(const Sum& other);

  /// Of the sum, when any two members have this correlation.
  [[nodiscard]] double deviation(double correlation) const;

  /// The sum's distribution, given its deviation, which is held between those for no correlation
  /// and for full correlation. Its shape goes from that of `stacked` to a normal one as the
  /// members' errors cancel, just as the skew of a sum does.
  [[nodiscard]] Distribution distribution(double deviation) const;
};

/// One of a portfolio's steps, as a mean of a member's.
struct Overlap {
  Time end;
  std::size_t first = 0;  ///< The place of the first of the member's.
  std::vector<double> weights;
};

/// The steps that end on multiples of `step`, and that a member's steps of `own` length, which end
/// at the ascending `ends`, cover wholly. Those need not end on whole steps.
[[nodiscard]] std::vector<Overlap> overlaps(std::span<const Time> ends, Duration own,
                                            Duration step);

/// The mean over such a step. It has a spread if all of its parts have, nothing aside.
[[nodiscard]] Distribution mean_over(std::span<const Distribution> parts,
                                     std::span<const double> weights);

}  // namespace pampero::portfolio
