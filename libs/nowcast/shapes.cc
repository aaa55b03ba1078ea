#include "nowcast/shapes.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace pampero::nowcast {
namespace {

/// A logistic distribution whose mean absolute value is 1.
Shapes default_shapes() {
  Quantiles logistic{};
  std::ranges::transform(kLevels, logistic.begin(),
                         [](double level) { return std::log(level / (1 - level)) / std::log(4); });
  Shapes shapes{};
  shapes.fill(logistic);
  // Cloud may form in a calm sky, but the ground can hardly get darker.
  for (float& error : shapes[kCalmSky]) {
    error += std::pow(std::max(error - 1.1F, 0.0F), 2.0F);
  }
  return shapes;
}

/// About the median, which is a bias that has been seen and is not to be multiplied.
float widened(float error, float median, double factor) {
  return median + (error - median) * static_cast<float>(factor);
}

Shapes widened(Shapes shapes, double factor) {
  for (Quantiles& shape : shapes) {
    const float median = shape[level_index(0.5)];
    for (float& error : shape) error = widened(error, median, factor);
  }
  return shapes;
}

std::span<const double> of_regime(std::span<const double> errors, int regime) {
  return errors.subspan(regime * kErrorBins.count, kErrorBins.count);
}

/// By how much the shapes would have had to be widened for their 80% intervals to hold.
double needed_widening(std::span<const double> errors, const Shapes& shapes) {
  constexpr double kWidest = 16;
  std::vector<double> below(errors.size());
  double all = 0;
  for (int regime = 0; regime < kRegimes; ++regime) {
    const auto own = of_regime(errors, regime);
    std::exclusive_scan(own.begin(), own.end(), below.begin() + regime * kErrorBins.count, 0.0);
    if (regime != kUnseenSky) all += std::reduce(own.begin(), own.end());
  }
  if (all <= 0) return 1;
  const auto weight_below = [&](int regime, double error) {
    const double place =
        std::clamp((error - kErrorBins.low) / (kErrorBins.high - kErrorBins.low) * kErrorBins.count,
                   0.0, kErrorBins.count - 1.0);
    const int bin = regime * kErrorBins.count + static_cast<int>(place);
    return below[bin] + errors[bin] * (place - std::floor(place));
  };
  double low = 1 / kWidest;
  double high = kWidest;
  for (int halving = 0; halving < 12; ++halving) {
    const double factor = std::sqrt(low * high);
    double inside = 0;
    for (int regime = 0; regime < kUnseenSky; ++regime) {
      const Quantiles& shape = shapes[regime];
      const float median = shape[level_index(0.5)];
      inside += weight_below(regime, widened(shape[level_index(0.9)], median, factor)) -
                weight_below(regime, widened(shape[level_index(0.1)], median, factor));
    }
    (inside < 0.8 * all ? low : high) = factor;
  }
  return std::sqrt(low * high);
}

}  // namespace

ShapeLearner::ShapeLearner(double first_width)
    : width_(first_width), shapes_(widened(default_shapes(), width_)) {}

double ShapeLearner::next_width(const LeadRecord& record, double age) {
  const double octaves = std::log2(age / std::exchange(age_, age));
  const double expected = width_ * std::exp2(slope_ * octaves);
  // Errors level off, at the contrast of the scene.
  slope_ *= std::exp2(-0.7 * octaves);
  const double scans = std::reduce(record.errors.begin(), record.errors.end());
  if (scans <= 0) return expected;
  const double needed = needed_widening(record.errors, default_shapes());
  if (!std::exchange(has_errors_, true))
    return expected * std::pow(needed / expected, std::min(2 * scans, 1.0));
  const double trust = trust_in(scans, 0.6, age);
  const double width = expected * std::pow(needed / expected, trust);
  if (octaves > 0) slope_ = std::lerp(slope_, std::log2(width / width_) / octaves, 0.7 * trust);
  return width;
}

Shapes ShapeLearner::next(const LeadRecord& record, Duration lead) {
  // Intervals that just hold the errors so far hold fewer of those to come.
  constexpr double kMargin = 1.04;
  const double age = age_of(lead);
  // One surprise, such as cloud that comes into a clear sky, says little of the errors under cloud.
  constexpr double kWidest = 3;
  constexpr double kWidestLately = 2.5;
  const double width = std::min(next_width(record, age), kWidest);
  const Shapes shorter = widened(shapes_, width / std::exchange(width_, width));
  shapes_ = widened(default_shapes(), width);
  for (int regime = 0; regime < kRegimes; ++regime) {
    shapes_[regime] = mix_each(shapes_[regime], shorter[regime], 0.7);
    const auto errors = of_regime(record.errors, regime);
    const double scans = std::reduce(errors.begin(), errors.end());
    if (scans <= 0) continue;
    Quantiles seen{};
    std::ranges::transform(kLevels, seen.begin(),
                           [&](double level) { return kErrorBins.quantile(errors, level); });
    // Under a calm sky all pixels err together, with the sun, so a scan says less.
    const double trust = trust_in(scans, regime == kCalmSky ? 4.8 : 1.6, age);
    shapes_[regime] = mix_each(shapes_[regime], seen, trust);
  }
  const double recent_scans = std::reduce(record.recent_errors.begin(), record.recent_errors.end());
  if (recent_scans > 0) {
    const double needed = std::min(needed_widening(record.recent_errors, shapes_), kWidestLately);
    lately_ = std::lerp(lately_, std::log(needed), trust_in(recent_scans, 0.5, age));
  }
  return widened(shapes_, kMargin * std::exp(lately_));
}

}  // namespace pampero::nowcast
