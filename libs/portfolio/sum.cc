#include "portfolio/sum.h"

#include <algorithm>
#include <cmath>

namespace pampero::portfolio {

void Sum::add(const Distribution& member) {
  const double own = member.deviation();
  merge({member, own, own * own});
}

void Sum::merge(const Sum& other) {
  stacked.mean += other.stacked.mean;
  std::ranges::transform(stacked.quantiles, other.stacked.quantiles, stacked.quantiles.begin(),
                         std::plus{});
  deviations += other.deviations;
  variances += other.variances;
}

double Sum::deviation(double correlation) const {
  return std::sqrt(std::lerp(variances, deviations * deviations, correlation));
}

Distribution Sum::distribution(double deviation) const {
  deviation = std::min(std::max(deviation, std::sqrt(variances)), deviations);
  const double together = deviations > 0 ? deviation / deviations : 1;
  const double mean = stacked.mean;
  Distribution sum{.mean = mean};
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    sum.quantiles[i] = mean + std::lerp(deviation * level_scores()[i],
                                        together * (stacked.quantiles[i] - mean), together);
  }
  // Errors that cancel cannot take the sum further than errors that agree.
  return sum.within(std::min(stacked.quantiles.front(), mean),
                    std::max(stacked.quantiles.back(), mean));
}

std::vector<Overlap> overlaps(std::span<const Time> ends, Duration own, Duration step) {
  std::vector<Overlap> all;
  for (std::size_t first = 0; first < ends.size(); ++first) {
    const Time start = ceil_to(ends[first] - own, step);
    if (start >= ends[first]) continue;
    Overlap overlap{start + step, first};
    Time reached = start;
    for (std::size_t i = first;
         i < ends.size() && reached < overlap.end && ends[i] - own <= reached; ++i) {
      const Time next = std::min(ends[i], overlap.end);
      overlap.weights.push_back(to_hours(next - reached) / to_hours(step));
      reached = next;
    }
    if (reached == overlap.end) all.push_back(std::move(overlap));
  }
  return all;
}

Distribution mean_over(std::span<const Distribution> parts, std::span<const double> weights) {
  // Between the errors of a member's steps within one of the portfolio's.
  constexpr double kCorrelationWithinStep = 0.7;
  Sum sum;
  bool spread = true;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const Distribution& part = parts[i];
    spread = spread && (part.has_spread() || part.mean == 0);
    sum.add((part.has_spread() ? part : Distribution::certain(part.mean)).times(weights[i]));
  }
  const double mean = sum.stacked.mean;
  if (!spread) return {.mean = mean};
  const double kept =
      sum.deviations > 0 ? sum.deviation(kCorrelationWithinStep) / sum.deviations : 1;
  Distribution result = sum.stacked;
  for (double& quantile : result.quantiles) quantile = std::lerp(mean, quantile, kept);
  return result;
}

}  // namespace pampero::portfolio
