#include "nowcast/lessons.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace pampero::nowcast {
namespace {

/// The squared error that these corrections would have left.
double squares_left(const LeadRecord& record, const TermWeights& change) {
  double squares = record.products.back() + 1e-5 * record.scans;
  for (int i = 0; i < kCalmMoved; ++i) {
    const double* row = &record.products[i * (kTermCount + 1)];
    squares += change[i] * (std::inner_product(row, row + kCalmMoved, change.begin(), 0.0) -
                            2 * row[kTermCount]);
  }
  return std::max(squares, 1e-9);
}

/// The share of the published blend that would have been best lately. Until a lead has been
/// verified, it goes on from that of the lead before, and leans further on the blend: the weights
/// were chosen for one kind of weather, and two forecasts of like skill are better mixed.
double next_blend_share(double shorter, const LeadRecord& record, Duration lead) {
  const double expected = std::lerp(shorter, 0.8, 0.2);
  if (record.blend_squares <= 0) return expected;
  const double best = std::clamp(record.blend_products / record.blend_squares, 0.0, 1.0);
  return std::lerp(expected, best, trust_in(record.recent_scans, 0.25, age_of(lead)));
}

}  // namespace

Lessons::Lessons(const Calibration& calibration, const RunOptions& options, double pixel_km)
    : pixel_km_(pixel_km),
      defaults_{.pace = options.misjudgement.pace},
      habits_(best_habits(calibration, options.step)) {
  ShapeLearner shapes(options.misjudgement.spread);
  double blend_share = 0;
  const LeadRecord nothing;
  for (int steps = 1; steps <= 240; ++steps) {
    if (!is_learned_lead(steps)) continue;
    const auto found = calibration.leads.find(steps);
    const LeadRecord& record = found == calibration.leads.end() ? nothing : found->second;
    const Duration lead = steps * options.step;
    Knot& knot = knots_[lead];
    knot.shapes = shapes.next(record, lead);
    knot.blend_share = blend_share = next_blend_share(blend_share, record, lead);
    if (!record.has_products(kTermCount)) continue;
    const TermWeights centre = weighting_of(habits_, lead).corrections;
    std::ranges::transform(ridge(record, centre, stiffness(lead, record.scans)), centre,
                           knot.beyond_habits.begin(), std::minus());
  }
}

Habits Lessons::best_habits(const Calibration& calibration, Duration step) const {
  const auto loss_of = [&](const Habits& habits) {
    const double pace = std::log(habits.pace / defaults_.pace);
    const double growth = habits.growth - defaults_.growth;
    const double standing = habits.standing - defaults_.standing;
    // Too much trust in old detail costs the long leads more than too little, so a slower pace has
    // to earn more before it is believed.
    const double toll = pace * pace * (pace < 0 ? 0.05 : 0.01) + growth * growth * 0.025 +
                        standing * standing * 0.02;
    double loss = toll;
    for (const auto& [steps, record] : calibration.leads) {
      if (!record.has_products(kTermCount)) continue;
      const Duration lead = steps * step;
      loss += (std::log(squares_left(record, weighting_of(habits, lead).corrections)) + toll) *
              record.scans / std::pow(age_of(lead), 0.7);
    }
    return loss;
  };
  // The loss is smooth, so each habit is moved in turn, by ever smaller strides.
  Habits best = defaults_;
  double least = loss_of(best);
  const auto take = [&](Habits habits) {
    habits = {std::clamp(habits.pace, 1 / 8.0, 8.0), std::clamp(habits.growth, 0.0, 2.0),
              std::clamp(habits.standing, 0.0, 1.0)};
    const double loss = loss_of(habits);
    if (loss >= least) return false;
    best = habits;
    least = loss;
    return true;
  };
  for (const double stride : {1.0, 1.0, 0.5, 0.5, 0.25, 0.25, 0.125}) {
    for (const double move : {stride, -stride}) {
      if (take({best.pace * std::exp2(move), best.growth, best.standing})) break;
    }
    for (const double move : {-stride, stride}) {
      if (take({best.pace, best.growth + 0.4 * move, best.standing})) break;
    }
    for (const double move : {stride, -stride}) {
      if (take({best.pace, best.growth, best.standing + 0.3 * move})) break;
    }
  }
  return best;
}

Weighting Lessons::weighting_of(const Habits& habits, Duration lead) const {
  Weighting weighting{.defaults = weights_of(defaults_, lead, pixel_km_),
                      .blend = blend_weights(published_blend(), lead)};
  std::ranges::transform(weights_of(habits, lead, pixel_km_), weighting.defaults,
                         weighting.corrections.begin(), std::minus());
  return weighting;
}

Weighting Lessons::weighting(Duration lead) const {
  const Knot knot = between_knots(lead);
  Weighting weighting = weighting_of(habits_, lead);
  std::ranges::transform(weighting.corrections, knot.beyond_habits, weighting.corrections.begin(),
                         std::plus());
  weighting.blend_share = static_cast<float>(knot.blend_share);
  return weighting;
}

Weighting Lessons::weighting_without_motion(Duration lead) const {
  return weighting_of({.pace = 2.5}, lead);
}

Shapes Lessons::shapes(Duration lead) const { return between_knots(lead).shapes; }

Lessons::Knot Lessons::between_knots(Duration lead) const {
  const auto after = knots_.lower_bound(lead);
  if (after == knots_.end()) return knots_.rbegin()->second;
  if (after == knots_.begin()) return after->second;
  auto [start, knot] = *std::prev(after);
  const double share = to_minutes(lead - start) / to_minutes(after->first - start);
  knot.beyond_habits = mix_each(knot.beyond_habits, after->second.beyond_habits, share);
  knot.blend_share = std::lerp(knot.blend_share, after->second.blend_share, share);
  for (int regime = 0; regime < kRegimes; ++regime) {
    knot.shapes[regime] = mix_each(knot.shapes[regime], after->second.shapes[regime], share);
  }
  return knot;
}

}  // namespace pampero::nowcast
