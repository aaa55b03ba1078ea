#pragma once

#include "nowcast/lattice.h"
#include "nowcast/run.h"
#include "sun/clear_sky.h"

namespace pampero::nowcast {

/// CV_32F, with NaN where the scan was blind.
struct Maps {
  cv::Mat reflectance;
  cv::Mat ghi;  ///< W/m² at the instant, at sea level.
};

/// Draws a run as whole images, at whatever lead it has reached.
class MapMaker {
 public:
  /// The maps lie on the scene's grid binned by `factor`, and show each bin's middle.
  MapMaker(const Run& run, int factor, const sun::Turbidity& turbidity);

  /// The sun is that of `time`.
  [[nodiscard]] Maps draw(Time time);

 private:
  const Run& run_;
  int factor_;
  sun::Turbidity turbidity_;
  Lattice lattice_;
  cv::Mat ground_;
};

}  // namespace pampero::nowcast
