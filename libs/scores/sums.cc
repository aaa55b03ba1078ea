#include "scores/sums.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace pampero::scores {
namespace {

double mean_of(double sum, double count) { return count > 0 ? sum / count : kMissing; }

// Taking pairs out again can leave a sum of squares a rounding error below zero.
double root_mean(double squares, double count) {
  return std::sqrt(mean_of(std::max(squares, 0.0), count));
}

/// The integral of the pinball loss between two levels, over which the quantile is linear.
double pinball_integral(double level_a, double quantile_a, double level_b, double quantile_b,
                        double measured) {
  if (quantile_a < measured && measured < quantile_b) {
    const double crossing =
        std::lerp(level_a, level_b, (measured - quantile_a) / (quantile_b - quantile_a));
    return pinball_integral(level_a, quantile_a, crossing, measured, measured) +
           pinball_integral(crossing, measured, level_b, quantile_b, measured);
  }
  // On one side of the measurement the loss is quadratic, and Simpson's rule is exact.
  const double middle =
      pinball_loss((level_a + level_b) / 2, (quantile_a + quantile_b) / 2, measured);
  return (level_b - level_a) / 6 *
         (pinball_loss(level_a, quantile_a, measured) + 4 * middle +
          pinball_loss(level_b, quantile_b, measured));
}

}  // namespace

void ErrorSums::add(const Pair& pair, double weight) {
  const double miss = pair.mean - pair.measured;
  require(!is_missing(miss), "a pair needs a forecast and a measurement");
  count += weight;
  measured += weight * pair.measured;
  error += weight * miss;
  absolute += weight * std::abs(miss);
  squared += weight * miss * miss;
  if (pair.measured >= kLeastForMape * pair.scale) {
    relative_count += weight;
    relative += weight * std::abs(miss) / pair.measured;
  }
}

void ErrorSums::merge(const ErrorSums& other) {
  count += other.count;
  measured += other.measured;
  error += other.error;
  absolute += other.absolute;
  squared += other.squared;
  relative_count += other.relative_count;
  relative += other.relative;
}

double ErrorSums::mean_measured() const { return mean_of(measured, count); }
double ErrorSums::bias() const { return mean_of(error, count); }
double ErrorSums::mae() const { return mean_of(absolute, count); }
double ErrorSums::rmse() const { return root_mean(squared, count); }
double ErrorSums::sde() const { return root_mean(squared - error * bias(), count); }
double ErrorSums::mape() const { return mean_of(relative, relative_count); }

void SkillSums::add(const Pair& pair, double weight) {
  const double miss = pair.mean - pair.measured;
  const double reference_miss = pair.reference - pair.measured;
  count += weight;
  absolute += weight * std::abs(miss);
  squared += weight * miss * miss;
  reference_absolute += weight * std::abs(reference_miss);
  reference_squared += weight * reference_miss * reference_miss;
}

void SkillSums::merge(const SkillSums& other) {
  count += other.count;
  absolute += other.absolute;
  squared += other.squared;
  reference_absolute += other.reference_absolute;
  reference_squared += other.reference_squared;
}

double SkillSums::reference_rmse() const { return root_mean(reference_squared, count); }
double SkillSums::skill() const { return 1 - mean_of(root_mean(squared, count), reference_rmse()); }
double SkillSums::mae_skill() const {
  return count > 0 ? 1 - mean_of(absolute, reference_absolute) : kMissing;
}

Tally& DistributionSums::tally_at(double level) {
  const auto place = std::ranges::lower_bound(reliability, level, {}, &Tally::level);
  if (place != reliability.end() && place->level == level) return *place;
  return *reliability.insert(place, {level});
}

void DistributionSums::add(const Pair& pair, double weight) {
  if (!is_missing(pair.lower) && !is_missing(pair.upper)) {
    interval_count += weight;
    if (pair.lower <= pair.measured && pair.measured <= pair.upper) covered += weight;
    width += weight * (pair.upper - pair.lower);
  }
  if (pair.quantiles.empty() || pair.quantiles.size() != pair.levels.size()) return;
  reliability.reserve(pair.levels.size());
  double loss = 0;
  for (std::size_t i = 0; i < pair.levels.size(); ++i) {
    const double quantile = pair.quantiles[i];
    loss += pinball_loss(pair.levels[i], quantile, pair.measured);
    Tally& tally = i < reliability.size() && reliability[i].level == pair.levels[i]
                       ? reliability[i]
                       : tally_at(pair.levels[i]);
    tally.count += weight;
    tally.below += weight * (pair.measured == quantile ? 0.5 : pair.measured < quantile ? 1 : 0);
  }
  count += weight;
  pinball += weight * loss / static_cast<double>(pair.levels.size());
  crps += weight * scores::crps(pair.levels, pair.quantiles, pair.measured);
}

void DistributionSums::merge(const DistributionSums& other) {
  count += other.count;
  pinball += other.pinball;
  crps += other.crps;
  interval_count += other.interval_count;
  covered += other.covered;
  width += other.width;
  for (const Tally& theirs : other.reliability) {
    Tally& own = tally_at(theirs.level);
    own.count += theirs.count;
    own.below += theirs.below;
  }
}

double DistributionSums::mean_pinball() const { return mean_of(pinball, count); }
double DistributionSums::mean_crps() const { return mean_of(crps, count); }
double DistributionSums::coverage() const { return mean_of(covered, interval_count); }
double DistributionSums::mean_width() const { return mean_of(width, interval_count); }

void Sums::add(const Pair& pair, double weight) {
  errors.add(pair, weight);
  distribution.add(pair, weight);
  if (is_missing(pair.reference) || pair.reference_method.empty()) return;
  auto found = references.find(pair.reference_method);
  if (found == references.end())
    found = references.emplace(pair.reference_method, SkillSums{}).first;
  found->second.add(pair, weight);
}

void Sums::merge(const Sums& other) {
  errors.merge(other.errors);
  distribution.merge(other.distribution);
  for (const auto& [name, sums] : other.references) references[name].merge(sums);
}

std::string Sums::main_reference() const {
  const auto most = std::ranges::max_element(references, {},
                                             [](const auto& named) { return named.second.count; });
  return most == references.end() || most->second.count <= 0 ? "" : most->first;
}

double pinball_loss(double level, double quantile, double measured) {
  return (measured - quantile) * (measured >= quantile ? level : level - 1);
}

double crps(std::span<const double> levels, std::span<const double> quantiles, double measured) {
  double integral =
      pinball_integral(0, quantiles.front(), levels.front(), quantiles.front(), measured) +
      pinball_integral(levels.back(), quantiles.back(), 1, quantiles.back(), measured);
  for (std::size_t i = 1; i < levels.size(); ++i) {
    integral +=
        pinball_integral(levels[i - 1], quantiles[i - 1], levels[i], quantiles[i], measured);
  }
  return 2 * integral;
}

}  // namespace pampero::scores
