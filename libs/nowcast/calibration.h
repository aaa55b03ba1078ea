#pragma once

#include <array>
#include <map>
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

/// A forecast of one number. For a method with no distribution, the quantiles mean nothing.
struct Belief {
  float mean = 0;
  Quantiles quantiles{};
};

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
};

struct Calibration {
  /// By the number of steps ahead.
  std::map<int, LeadRecord> leads;
  /// The weights in kBrightnessBins of the reflectance of thick cloud under a high sun.
  std::vector<double> brightness = std::vector<double>(kBrightnessBins.count);
  /// The weights in kCloudIndexBins of all that was seen.
  std::vector<double> cloud_index = std::vector<double>(kCloudIndexBins.count);
};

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

/// The weights and error distributions of `auto` at every lead.
class Lessons {
 public:
  Lessons(const Calibration& calibration, Duration step, double pixel_km);

  /// How many times sooner than by default the clouds have been changing. It carries what the
  /// short leads have learned over to the long ones, which have to wait hours for a lesson.
  [[nodiscard]] double pace() const { return pace_; }

  /// What to add to the default weights: a ridge regression towards those of that pace.
  [[nodiscard]] TermWeights corrections(Duration lead) const;

  /// The quantiles of the error over its spread, for each regime.
  using Shapes = std::array<Quantiles, kRegimes>;
  [[nodiscard]] Shapes shapes(Duration lead) const;

 private:
  struct Knot {
    TermWeights beyond_pace{};
    Shapes shapes{};
  };
  [[nodiscard]] Knot between_knots(Duration lead) const;

  double pixel_km_;
  double pace_ = 1;
  std::map<Duration, Knot> knots_;
};

}  // namespace pampero::nowcast
