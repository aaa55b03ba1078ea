#include "wind/monte_carlo.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "learn/neighbours.h"

namespace pampero::wind {
namespace {

constexpr Duration kLeadBin = std::chrono::hours{6};
constexpr std::size_t kLeastInErrorBin = 50;
/// A fuller bin keeps this many evenly spaced quantiles of its errors.
constexpr std::size_t kMostInErrorBin = 250;

std::size_t lead_bin(Duration lead) { return std::max(lead - Duration{1}, Duration{0}) / kLeadBin; }

SpeedErrors::Bin smoothed_bin(std::vector<double> errors) {
  std::ranges::sort(errors);
  const auto count = static_cast<double>(errors.size());
  const double mean = std::reduce(errors.begin(), errors.end()) / count;
  double variance = 0;
  for (const double error : errors) variance += (error - mean) * (error - mean) / count;
  SpeedErrors::Bin bin{.bandwidth = 2.345 * std::sqrt(variance) * std::pow(count, -0.2)};
  const std::size_t kept = std::min(errors.size(), kMostInErrorBin);
  for (std::size_t i = 0; i < kept; ++i) {
    bin.errors.push_back(sorted_quantile(errors, (i + 0.5) / kept));
  }
  return bin;
}

/// The median of three uniform numbers in (-1, 1) follows the Epanechnikov kernel.
double epanechnikov(Random& random) {
  const double a = random.uniform();
  const double b = random.uniform();
  return 2 * std::clamp(random.uniform(), std::min(a, b), std::max(a, b)) - 1;
}

}  // namespace

const SpeedErrors::Bin& SpeedErrors::bin(double speed, Duration lead) const {
  return bins[std::min(lead_bin(lead), bins.size() / speed_bins - 1) * speed_bins +
              std::min(static_cast<std::size_t>(speed), speed_bins - 1)];
}

SpeedErrors fit_speed_errors(std::span<const SpeedError> errors) {
  if (errors.empty()) return {};
  const auto speeds =
      static_cast<int>(std::ranges::max(errors, {}, &SpeedError::forecast).forecast) + 1;
  const auto leads =
      static_cast<int>(lead_bin(std::ranges::max(errors, {}, &SpeedError::lead).lead)) + 1;
  std::vector<std::vector<double>> own(speeds * leads);
  for (const auto& one : errors) {
    own[lead_bin(one.lead) * speeds + static_cast<std::size_t>(one.forecast)].push_back(one.error);
  }

  SpeedErrors fitted{.speed_bins = static_cast<std::size_t>(speeds)};
  for (int bin = 0; bin < speeds * leads; ++bin) {
    std::vector<double> pooled;
    for (int ring = 0; pooled.size() < std::min(kLeastInErrorBin, errors.size()); ++ring) {
      for (int other = 0; other < speeds * leads; ++other) {
        // Errors change more from one speed to the next than from one lead to the next.
        const int distance =
            2 * std::abs(other % speeds - bin % speeds) + std::abs(other / speeds - bin / speeds);
        if (distance == ring) pooled.insert(pooled.end(), own[other].begin(), own[other].end());
      }
    }
    fitted.bins.push_back(smoothed_bin(std::move(pooled)));
  }
  return fitted;
}

double typical_speed_error(Duration lead) { return 1.8 + 0.3 * to_hours(lead) / 24; }

Distribution draw_power(double speed, Duration lead, const SpeedErrors& errors,
                        const PowerCurve& curve, const Farm& farm, Random& random) {
  const SpeedErrors::Bin* bin = errors.empty() ? nullptr : &errors.bin(speed, lead);
  std::vector<double> powers(farm.draws);
  for (std::size_t i = 0; i < powers.size(); ++i) {
    // One draw from each slice of the probability has less noise than free draws.
    const double level = std::min((i + random.uniform()) / powers.size(), 1 - 1e-12);
    const double error = bin == nullptr
                             ? typical_speed_error(lead) * normal_quantile(level)
                             : bin->errors[static_cast<std::size_t>(level * bin->errors.size())] +
                                   bin->bandwidth * epanechnikov(random);
    powers[i] = curve.at(std::max(speed + error, 0.0), farm.cut_out_ms);
  }
  return Distribution::of_draws(std::move(powers));
}

}  // namespace pampero::wind
