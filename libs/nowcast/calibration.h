#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <span>
#include <vector>

#include "core/time.h"
#include "nowcast/histogram.h"
#include "nowcast/published.h"
#include "nowcast/terms.h"

/// What a region's own scans teach: each new one verifies the earlier forecasts. Old lessons fade.
namespace pampero::nowcast {

/// The probabilities at which distributions are held.
inline constexpr std::array kLevels{0.002, 0.01, 0.025, 0.05, 0.1,  0.175, 0.25, 0.375, 0.5,
                                    0.625, 0.75, 0.825, 0.9,  0.95, 0.975, 0.99, 0.998};
using Quantiles = std::array<float, kLevels.size()>;

[[nodiscard]] constexpr std::size_t level_index(double level) {
  return std::ranges::find(kLevels, level) - kLevels.begin();
}

/// A forecast of one number. For a method with no distribution, the quantiles mean nothing.
struct Belief {
  float mean = 0;
  Quantiles quantiles{};
};

template <std::size_t Size>
[[nodiscard]] std::array<float, Size> mix_each(std::array<float, Size> from,
                                               const std::array<float, Size>& to, double share) {
  for (std::size_t i = 0; i < Size; ++i) from[i] += (to[i] - from[i]) * static_cast<float>(share);
  return from;
}

[[nodiscard]] Belief mix(const Belief& from, const Belief& to, double share);

inline constexpr Bins kErrorBins{-16, 16, 320};
inline constexpr Bins kBrightnessBins{0.5, 1.3, 80};
inline constexpr Bins kCloudIndexBins{-0.1, 1.1, 60};

/// The lessons of one lead. In each sum, a whole scan counts 1.
struct LeadRecord {
  double scans = 0;
  /// The products of each two of the method's terms and, last, what `base` left unexplained.
  std::vector<double> products;
  /// For each regime, the weights in kErrorBins of the errors over their spread.
  std::vector<double> errors = std::vector<double>(kRegimes * kErrorBins.count);

  /// The rest is of the last few scans alone.
  double recent_scans = 0;
  /// With d the published blend less the weighted terms, and e what those left unexplained: the
  /// sums of d² and of d e.
  double blend_squares = 0;
  double blend_products = 0;
  /// As `errors`.
  std::vector<double> recent_errors = std::vector<double>(kRegimes * kErrorBins.count);

  [[nodiscard]] bool has_products(std::size_t terms) const {
    return scans > 0 && products.size() == (terms + 1) * (terms + 1);
  }
};

struct Calibration {
  /// By the number of steps ahead.
  std::map<int, LeadRecord> leads;
  /// The weights in kBrightnessBins of the reflectance of thick cloud under a high sun.
  std::vector<double> brightness = std::vector<double>(kBrightnessBins.count);
  /// The weights in kCloudIndexBins of all that was seen.
  std::vector<double> cloud_index = std::vector<double>(kCloudIndexBins.count);
};

/// A lead in tens of minutes, and at least 1.
[[nodiscard]] constexpr double age_of(Duration lead) {
  return std::max(in_tens_of_minutes(lead), 1.0);
}

/// How far to believe what some scans show, where `doubt` scans earn half at 10 minutes. The errors
/// of a long lead hang together for longer, so it takes more.
[[nodiscard]] constexpr double trust_in(double scans, double doubt, double age) {
  return scans / (scans + doubt * age);
}

/// Whether weights are learned this many steps ahead. Those between are interpolated.
[[nodiscard]] bool is_learned_lead(int steps);

/// The reflectance of the thickest cloud that the region has lately seen.
[[nodiscard]] double cloud_reflectance(const Calibration& calibration);

/// The cloud index to expect when nothing can be seen. It starts as a third clear, and the rest
/// spread evenly.
[[nodiscard]] Belief climatology(const Calibration& calibration);

/// Least-squares weights for `farneback-blend` at each lead that has a day's scans, and the
/// published ones at the others.
[[nodiscard]] BlendTable fitted_blend(const Calibration& calibration, Duration step);

/// The weights that fit a record best, each held to its `centre` with its `firmness`.
[[nodiscard]] std::vector<double> ridge(const LeadRecord& record, std::span<const float> centre,
                                        std::span<const float> firmness);

}  // namespace pampero::nowcast
