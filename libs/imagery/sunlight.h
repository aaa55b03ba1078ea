#pragma once

#include <span>
#include <vector>

#include "core/time.h"
#include "imagery/grid.h"
#include "sun/position.h"

namespace cv {
class Mat;
}

namespace pampero::imagery {

/// Planetary reflectance is the reflectance factor over cos θz, with cos θz floored at this.
/// A pixel is daylit when its cos θz is at least this.
inline constexpr float kLowestCosZenith = 0.1F;

/// The sun over a grid at one time.
class Sunlight {
 public:
  Sunlight(const Grid& grid, Time time);

  /// Writes cos θz for each column of one row: negative at night, NaN in space.
  void cos_zenith(int row, std::span<float> out) const;

 private:
  Grid grid_;
  sun::Direction sun_;  ///< In axes turned so that x points to the satellite.
  std::vector<float> sin_x_;
  std::vector<float> cos_x_;
};

/// The same for a whole grid, as CV_32F.
[[nodiscard]] cv::Mat cos_zenith(const Grid& grid, Time time);

}  // namespace pampero::imagery
