#include "services/portfolio/sum.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace pampero::portfolio_service {
namespace {

const Curve kCurveScores = [] {
  Curve scores{};
  std::ranges::transform(kCurveLevels, scores.begin(), normal_quantile);
  return scores;
}();

/// The probability that each quantile stands for: that of the scores nearest to it.
const Curve kCurveWeights = [] {
  Curve weights{};
  double below = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double edge =
        i + 1 < weights.size() ? normal_level((kCurveScores[i] + kCurveScores[i + 1]) / 2) : 1;
    weights[i] = edge - below;
    below = edge;
  }
  return weights;
}();

/// The polyline at `x`, with its end pieces carried on.
double extend(std::span<const double> xs, std::span<const double> ys, double x) {
  const auto above =
      std::clamp<std::size_t>(std::ranges::upper_bound(xs, x) - xs.begin(), 1, xs.size() - 1);
  return std::lerp(ys[above - 1], ys[above], (x - xs[above - 1]) / (xs[above] - xs[above - 1]));
}

double weighted_deviation(const Curve& curve) {
  double mean = 0;
  double squares = 0;
  for (std::size_t i = 0; i < curve.size(); ++i) mean += kCurveWeights[i] * curve[i];
  for (std::size_t i = 0; i < curve.size(); ++i) {
    squares += kCurveWeights[i] * (curve[i] - mean) * (curve[i] - mean);
  }
  return std::sqrt(squares);
}

}  // namespace

Curve curve_through(std::span<const double> levels, std::span<const double> values,
                    double capacity_mw) {
  std::vector<double> scores(levels.size());
  std::ranges::transform(levels, scores.begin(), normal_quantile);
  Curve curve{};
  for (std::size_t i = 0; i < curve.size(); ++i) {
    curve[i] = std::clamp(extend(scores, values, kCurveScores[i]), 0.0, capacity_mw);
  }
  return curve;
}

double deviation_of(const Curve& curve) {
  static const double of_standard_normal = weighted_deviation(kCurveScores);
  return weighted_deviation(curve) / of_standard_normal;
}

void Sum::add(double member_mean, const Curve& curve) {
  const double own = deviation_of(curve);
  merge({member_mean, curve, own, own * own});
}

void Sum::merge(const Sum& other) {
  mean += other.mean;
  std::ranges::transform(stacked, other.stacked, stacked.begin(), std::plus{});
  deviations += other.deviations;
  variances += other.variances;
}

double Sum::deviation(double correlation) const {
  return std::sqrt(std::lerp(variances, deviations * deviations, correlation));
}

Prediction Sum::distribution(double deviation, std::span<const double> levels) const {
  deviation = std::min(std::max(deviation, std::sqrt(variances)), deviations);
  const double together = deviations > 0 ? deviation / deviations : 1;
  Curve curve{};
  for (std::size_t i = 0; i < curve.size(); ++i) {
    const double offset =
        std::lerp(deviation * kCurveScores[i], together * (stacked[i] - mean), together);
    // Errors that cancel cannot take the sum further than errors that agree.
    curve[i] =
        std::clamp(mean + offset, std::min(stacked.front(), mean), std::max(stacked.back(), mean));
  }
  Prediction total = summarise_quantiles(mean, kCurveLevels, curve, {});
  for (const double level : levels) {
    total.quantiles.push_back(extend(kCurveScores, curve, normal_quantile(level)));
  }
  return total;
}

}  // namespace pampero::portfolio_service
