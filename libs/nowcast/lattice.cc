#include "nowcast/lattice.h"

#include "core/missing.h"

namespace pampero::nowcast {

Lattice::Lattice(const imagery::Grid& grid)
    : size_((grid.columns - 1) / kSpacing + 2, (grid.rows - 1) / kSpacing + 2) {
  for (int row = 0; row < size_.height; ++row) {
    for (int column = 0; column < size_.width; ++column) {
      viewpoints_.push_back(
          Viewpoint::of(grid, imagery::Pixel{1.0 * column * kSpacing, 1.0 * row * kSpacing}));
    }
  }
}

cv::Mat Lattice::tabulate(const std::function<cv::Vec4f(const Viewpoint&)>& quantity) const {
  cv::Mat table(size_, CV_32FC4);
  std::ranges::transform(viewpoints_, table.ptr<cv::Vec4f>(), [&](const auto& viewpoint) {
    return viewpoint ? quantity(*viewpoint) : cv::Vec4f::all(kMissing);
  });
  return table;
}

}  // namespace pampero::nowcast
