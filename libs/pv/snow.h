#pragma once

#include "core/missing.h"

namespace pampero::pv {

/// The weather at one plane over one step.
struct SnowStep {
  double hours = 1;
  double snowfall_mm = 0;            ///< Of water.
  double ground_depth_m = kMissing;  ///< Of snow; it may be missing.
  double temperature = 0;            ///< Of the air, °C.
  double gti = 0;                    ///< W/m².
  double cos_tilt = 1;
};

/// Fresh snow's depth in metres, for each mm of its water.
inline constexpr double kSnowMetresPerMm = 0.007;
/// Less snow than this, in metres, neither covers a panel nor counts as lying on the ground.
inline constexpr double kLeastSnowDepth = 0.01;

/// The snow on one plane, which starts clean (Marion et al. 2013; Ryberg and Freeman 2017).
/// Over 1 cm an hour covers it. While air + GTI / 80 is above 0 °C, the snow slides off
/// 0.197 sin(tilt) of the row's height an hour. With under 1 cm on the ground, it is gone.
///
/// Two things are added to the papers. Weather models spread a fall thinly over many hours, so in
/// frost a lighter one covers the plane too, once it adds up to 1 cm. And snow melts in warm air,
/// or it would never leave a flat plane where the ground's depth is not known.
class SnowCover {
 public:
  struct Options {
    /// Of water, for each °C above zero. With 0, snow only slides.
    double melt_mm_per_degree_day = 4;
    /// The strings of cells that lie one above another in a row.
    int strings = 3;
  };

  SnowCover() = default;
  explicit SnowCover(const Options& options) : options_(options) {}

  void advance(const SnowStep& step);

  /// Whether there is no snow at all, so that a step with no snowfall can change nothing.
  [[nodiscard]] bool clean() const { return water_mm_ <= 0; }
  /// The covered share of the row's height.
  [[nodiscard]] double coverage() const { return coverage_; }
  /// The share of the power that is lost: a string gives nothing while any of it is covered.
  [[nodiscard]] double loss() const;

 private:
  Options options_;
  double coverage_ = 0;
  double water_mm_ = 0;    ///< In all the snow on the plane.
  double dusting_mm_ = 0;  ///< In the part of it that is still too thin to cover.
};

}  // namespace pampero::pv
