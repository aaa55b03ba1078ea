#pragma once

#include <functional>
#include <vector>

#include "motion/pyramid.h"
#include "nowcast/viewpoint.h"

namespace pampero::nowcast {

/// Viewpoints at every sixteenth pixel. The sun and the satellite move so little between them that
/// whatever depends on those two can be interpolated.
class Lattice {
 public:
  explicit Lattice(const imagery::Grid& grid);

  /// A CV_32FC4 table of `quantity` at each viewpoint, with NaN in space.
  [[nodiscard]] cv::Mat tabulate(const std::function<cv::Vec4f(const Viewpoint&)>& quantity) const;

  [[nodiscard]] static cv::Vec4f look_up(const cv::Mat& table, imagery::Pixel pixel) {
    return motion::sample<cv::Vec4f>(table, pixel.column / kSpacing, pixel.row / kSpacing);
  }

 private:
  static constexpr int kSpacing = 16;

  cv::Size size_;
  std::vector<std::optional<Viewpoint>> viewpoints_;
};

}  // namespace pampero::nowcast
