#include "imagery/sunlight.h"

#include <opencv2/core/mat.hpp>

#include <cmath>

#include "core/error.h"
#include "imagery/kernels.h"

namespace pampero::imagery {

Sunlight::Sunlight(const Grid& grid, Time time)
    : grid_(grid), sin_x_(grid.columns), cos_x_(grid.columns) {
  const sun::Direction sun = sun::ephemeris(time).direction;
  const double turn = radians(grid.projection.longitude);
  sun_ = {sun.x * std::cos(turn) + sun.y * std::sin(turn),
          sun.y * std::cos(turn) - sun.x * std::sin(turn), sun.z};
  for (int column = 0; column < grid.columns; ++column) {
    const double x = grid.first.x + column * grid.step.x;
    sin_x_[column] = static_cast<float>(std::sin(x));
    cos_x_[column] = static_cast<float>(std::cos(x));
  }
}

void Sunlight::cos_zenith(int row, std::span<float> out) const {
  require(out.size() == sin_x_.size(), "a row of cos(zenith) is as wide as its grid");
  const Projection& projection = grid_.projection;
  const double y = grid_.first.y + row * grid_.step.y;
  const auto single = [](double value) { return static_cast<float>(value); };
  const kernels::SunRow geometry{
      .sweep_x = projection.sweep == Sweep::kX,
      .sin_y = single(std::sin(y)),
      .cos_y = single(std::cos(y)),
      .orbit = single(1 + projection.height_m / projection.semi_major_m),
      .squared_axis_ratio = single(std::pow(projection.semi_major_m / projection.semi_minor_m, 2)),
      .sun = {single(sun_.x), single(sun_.y), single(sun_.z)}};
  kernels::cos_zenith(geometry, sin_x_.data(), cos_x_.data(), out.size(), out.data());
}

cv::Mat cos_zenith(const Grid& grid, Time time) {
  const Sunlight sunlight(grid, time);
  cv::Mat raster(grid.rows, grid.columns, CV_32F);
  for (int row = 0; row < grid.rows; ++row) {
    sunlight.cos_zenith(row, {raster.ptr<float>(row), static_cast<std::size_t>(grid.columns)});
  }
  return raster;
}

}  // namespace pampero::imagery
