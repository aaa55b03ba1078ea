#pragma once

#include <opencv2/core/mat.hpp>

#include "motion/pyramid.h"
#include "nowcast/viewpoint.h"

namespace pampero::nowcast {

/// A to D of the ground's reflectance factor in percent (Giacosa 2020), for Uruguay's grassland:
///   F0 = A + B cos z + C sin z cos γ + D sin z cos² γ
inline constexpr std::array<float, 4> kGrassland{0.68F, 10.0F, 0.77F, 2.0F};

/// Fitted coefficients are CV_16SC4 counts of this, and all zero for a pixel that has none.
inline constexpr float kCoefficientUnit = 0.01F;

/// Ground that is brighter than this is snow or salt, which one scan cannot tell from cloud.
inline constexpr float kBrightestBareGround = 0.5F;

/// The grid on which a region's ground is learned: its own, or for a vast one half as fine, since a
/// record is kept for each hour of the day.
[[nodiscard]] imagery::Grid ground_grid(const imagery::Grid& grid);

/// How bright each pixel is under a clear sky.
class Ground {
 public:
  /// With no `coefficients`, all ground is grassland. They lie on the `ground_grid` of `grid`.
  explicit Ground(cv::Mat coefficients = {}, const imagery::Grid& grid = {})
      : coefficients_(std::move(coefficients)), is_halved_(grid.whole().is_vast()) {}

  /// Takes the parts of a scan that stand still for ground, however bright a desert they are, and
  /// lets them speak for the covered ground nearby. `statistics` are those of scales.h.
  void add_steady_parts(const motion::Pyramid& reflectance, const motion::Pyramid& statistics);

  [[nodiscard]] bool is_fitted() const { return !coefficients_.empty(); }

  /// Planetary reflectance, at the nearest edge for a pixel outside the image.
  [[nodiscard]] double at(imagery::Pixel pixel, const GroundTerms& terms) const;

 private:
  cv::Mat coefficients_;
  bool is_halved_;
  cv::Mat reflectance_;
  cv::Mat steady_;         ///< At level 2: 1 where the scan shows ground.
  cv::Mat steady_nearby_;  ///< At level 6: the steady share, and that times its reflectance.
};

/// A forecast pixel below this many times the ground is clear, and takes the ground's value.
inline constexpr double kClearRatio = 1.1;

}  // namespace pampero::nowcast
