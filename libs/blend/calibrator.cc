#include "blend/calibrator.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "blend/blend.h"

namespace pampero::blend {
namespace {

using Counts = Calibrator::Counts;

constexpr double kHalfLifeDays = 45;
constexpr std::array kLeadEndsHours{0.25, 1.0, 3.0, 6.0, 12.0, 24.0, 48.0};
constexpr std::array kDayEndsHours{36.0, 72.0};
constexpr std::uint32_t kFirstDayBand = 16;
/// The normal scores between the bins.
constexpr std::array<double, Calibrator::kBins - 1> kEdges{
    -6,  -4,  -3,   -2.5, -2,  -1.6, -1.3, -1.1, -0.9, -0.7, -0.5, -0.35, -0.2, -0.1, 0,
    0.1, 0.2, 0.35, 0.5,  0.7, 0.9,  1.1,  1.3,  1.6,  2,    2.5,  3,     4,    6};

/// Adds a reading whose score lies somewhere from `least` to `most`, as a normal one would.
void add_reading(Counts& counts, double least, double most, double days) {
  const double from = normal_level(least);
  const double to = normal_level(most);
  if (to - from < 1e-9) {
    counts[std::ranges::upper_bound(kEdges, least) - kEdges.begin()] += days;
    return;
  }
  double below = from;
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    const double edge = bin < kEdges.size() ? std::clamp(normal_level(kEdges[bin]), from, to) : to;
    counts[bin] += days * (edge - below) / (to - from);
    below = edge;
  }
}

void add_prior(Counts& counts, double days) {
  constexpr double kEndless = std::numeric_limits<double>::infinity();
  add_reading(counts, -kEndless, kEndless, days);
}

/// The share of such a reading that lies outside the interval.
double share_outside(double least, double most, double low, double high) {
  const double all = normal_level(most) - normal_level(least);
  if (all < 1e-9) return least < low || least > high ? 1 : 0;
  const double inside = normal_level(std::min(most, high)) - normal_level(std::max(least, low));
  return 1 - std::max(inside, 0.0) / all;
}

/// Calls `visit(knot, share)` for the two knots around a chance.
template <typename Visitor>
void visit_knots(double chance, const Visitor& visit) {
  const auto& knots = ChanceCalibrator::kKnots;
  const std::size_t above =
      std::upper_bound(knots.begin() + 1, knots.end() - 1, chance) - knots.begin();
  const double along = (chance - knots[above - 1]) / (knots[above] - knots[above - 1]);
  visit(above - 1, 1 - along);
  visit(above, along);
}

}  // namespace

std::uint32_t Calibrator::band_of(const Target& target) {
  const double hours = to_hours(target.lead);
  if (target.is_day) {
    return kFirstDayBand + (std::ranges::lower_bound(kDayEndsHours, hours) - kDayEndsHours.begin());
  }
  return std::ranges::lower_bound(kLeadEndsHours, hours) - kLeadEndsHours.begin();
}

Calibrator::Band& Calibrator::band(std::uint32_t number) {
  const auto [entry, is_new] = bands.try_emplace(number);
  // A day gives one reading of its energy, and so teaches less than its many steps do.
  if (is_new) add_prior(entry->second.counts, number >= kFirstDayBand ? 30 : prior_days);
  return entry->second;
}

const Quantiles& Calibrator::scores(std::uint32_t number) {
  const auto [entry, is_new] = scores_.try_emplace(number);
  Quantiles& scores = entry->second;
  if (!is_new) return scores;
  const Counts& counts = band(number).counts;
  const double total = std::reduce(counts.begin(), counts.end());
  auto seen = kEdges;
  double below = 0;
  for (std::size_t i = 0; i < seen.size(); ++i) {
    below += counts[i];
    seen[i] = normal_quantile(std::clamp(below / total, 1e-9, 1 - 1e-9));
  }
  for (std::size_t i = 0; i < scores.size(); ++i) {
    scores[i] = interpolate(seen, kEdges, level_scores()[i]);
  }
  // A small shift of the median is most likely chance, and following it would only cost.
  constexpr double kChanceShift = 0.25;
  const double shift = scores[scores.size() / 2];
  const double doubted = shift / (1 + std::pow(shift / kChanceShift, 2));
  // Readings that all fall to one side widen that side. The middle stays near the mean, which is
  // not moved.
  constexpr double kFurthestShift = 0.4;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const double own = level_scores()[i];
    const auto [least, most] = std::minmax({0.4 * own, 6 * own});
    scores[i] = std::clamp(scores[i] - doubted, least - kFurthestShift, most + kFurthestShift);
  }
  return scores;
}

Distribution Calibrator::calibrated(const Distribution& raw, const Target& target) {
  if (!raw.has_spread()) return raw;
  const Quantiles& places = scores(band_of(target));
  Distribution result{.mean = raw.mean};
  for (std::size_t i = 0; i < places.size(); ++i) result.quantiles[i] = raw.at_score(places[i]);
  return result;
}

void Calibrator::expect(const Distribution& raw, const Target& target) {
  if (!(raw.quantiles.back() > raw.quantiles.front())) return;
  const std::uint32_t number = band_of(target);
  Time& last = band(number).last_trial;
  const Duration spacing =
      target.is_day ? std::chrono::hours{22} : trial_spacing(target.lead, target.span);
  if (target.valid_time - last < spacing) return;
  const double hours = to_hours(std::min(target.valid_time - last, spacing + target.span));
  trials.push_back({target.valid_time, target.span, number, target.is_day ? 1 : hours / hours_a_day,
                    raw.quantiles});
  last = target.valid_time;
}

void Calibrator::verify(const std::function<double(Time, Duration)>& mean_over, Time oldest) {
  std::erase_if(trials, [&](const Trial& trial) {
    const double reading = mean_over(trial.valid_time, trial.span);
    if (is_missing(reading)) return trial.valid_time < oldest;
    learn(trial, reading);
    return true;
  });
}

void Calibrator::learn(const Trial& trial, double reading) {
  const auto place = Distribution{0, trial.quantiles}.scores_of(reading);
  const double least = place.first;
  const double most = place.second;
  const Distribution in_use{0, scores(trial.band)};
  const double outside = share_outside(least, most, in_use.low(), in_use.high());
  scores_.erase(trial.band);
  Band& own = band(trial.band);
  const double kept = std::exp2(-trial.days / kHalfLifeDays);
  for (double& count : own.counts) count *= kept;
  add_reading(own.counts, least, most, trial.days);
  // One reading a day cannot tell a change from chance in any useful time.
  if (trial.days > 0.5) return;

  const auto watch = [&](Watch& test, double excess, double alarm) {
    test.excess += trial.days * excess;
    if (test.excess <= 0) {
      test = {};
      return;
    }
    add_reading(test.since, least, most, trial.days);
    if (test.excess < alarm) return;
    own.counts = test.since;
    add_prior(own.counts, 0.1);
    own.too_narrow = own.too_wide = {};
  };
  watch(own.too_narrow, outside - 0.31, 1.2);
  watch(own.too_wide, 0.09 - outside, 0.7);
}

double ChanceCalibrator::calibrated(double chance) const {
  constexpr double kPriorDays = 10;
  double result = chance;
  visit_knots(chance, [&](std::size_t knot, double share) {
    result += share * surplus[knot] / (days[knot] + kPriorDays);
  });
  return std::clamp(result, 0.0, 1.0);
}

void ChanceCalibrator::expect(double chance, Time valid_time) {
  if (valid_time <= last_trial) return;
  trials.push_back({valid_time, chance});
  last_trial = valid_time;
}

void ChanceCalibrator::verify(const std::function<double(Time)>& happened, Duration step,
                              Time oldest) {
  std::erase_if(trials, [&](const Trial& trial) {
    const double outcome = happened(trial.valid_time);
    if (is_missing(outcome)) return trial.valid_time < oldest;
    visit_knots(trial.chance, [&](std::size_t knot, double share) {
      const double weight = share * to_hours(step) / 24;
      const double kept = std::exp2(-weight / kHalfLifeDays);
      days[knot] = kept * days[knot] + weight;
      surplus[knot] = kept * surplus[knot] + weight * (outcome - trial.chance);
    });
    return true;
  });
}

}  // namespace pampero::blend
