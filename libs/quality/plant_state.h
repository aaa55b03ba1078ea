#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/distribution.h"
#include "core/time.h"

namespace pampero::quality {

/// One reading beside what a sound plant would have given. Both are shares of the capacity.
struct Comparison {
  Time time;
  Duration step{0};
  double measured = 0;
  Distribution potential;
  /// What a sound plant seldom passes at that step, whatever the weather. Missing if its yield is
  /// not known; then only a whole outage can be told.
  double ceiling = kMissing;
  /// How many hours of the potential's errors make one that is independent of the next.
  double memory_hours = 10;
};

/// A time in which the plant gave another share of its potential than all of it.
struct Spell {
  Time from;
  Time to = kDistantFuture;
  double share = 1;

  [[nodiscard]] bool lasts() const { return to == kDistantFuture; }
};

/// What share of a plant is working: the likeliest path through a few shares, each change of which
/// has to be paid for with evidence (Viterbi's algorithm, which here is a bank of CUSUM tests).
///
/// Three things keep a dull day or a wrong run from passing for an outage. The likelihood has heavy
/// tails; errors that last for hours count once; and one reading that the smaller plant could not
/// have given ends the suspicion.
struct PlantState {
  static constexpr std::array kShares{1.0,  0.0,  0.12, 0.22, 0.33, 0.44, 0.55, 0.66,
                                      0.77, 1.35, 1.65, 2.0,  2.5,  3.3,  4.5};

  /// The likeliest way to be at one of the shares now.
  struct Path {
    double score = -1e3;  ///< Its log-likelihood less that of the best.
    Time since = kDistantPast;
    double measured = 0;
    double expected = 0;
  };

  std::array<Path, kShares.size()> paths{Path{.score = 0}};
  std::vector<Spell> spells;  ///< In order.
  Time until = kDistantPast;  ///< Of the newest reading.

  /// One that is not after `until` is passed over.
  void observe(const Comparison& reading);
  /// Ends a loss if the plan, which from then on allows that share of what it did, accounts for it.
  void explain(Time time, double planned_share);

  /// Since when a loss has been suspected, though not yet shown.
  [[nodiscard]] std::optional<Time> suspected_since() const;

  /// Null for a sound plant.
  [[nodiscard]] const Spell* trouble() const;
  /// Over the step that ends then.
  [[nodiscard]] double share_at(Time time) const;
};

/// The probability that a spell still goes on at `then`. The longer one has lasted, the longer it
/// is likely to: its length has Pareto's distribution. An extension is there to stay.
[[nodiscard]] double chance_to_last(const Spell& spell, Time now, Time then);

}  // namespace pampero::quality
