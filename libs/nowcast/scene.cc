#include "nowcast/scene.h"

#include <opencv2/core.hpp>

#include <cmath>

#include "core/error.h"
#include "core/missing.h"
#include "imagery/sunlight.h"
#include "motion/pyramid.h"

namespace pampero::nowcast {

cv::Mat known_pixels(const cv::Mat& reflectance, const imagery::Grid& grid, Time time,
                     bool all_daylit) {
  require(reflectance.type() == CV_32F && reflectance.size() == cv::Size(grid.columns, grid.rows),
          "a scan is one float for each pixel of its grid");
  // No cloud is this bright; it also keeps infinities out of the sums.
  constexpr double kBrightest = 20;
  cv::Mat known(reflectance.size(), CV_8U);
  const imagery::Sunlight sunlight(grid, time);
  std::vector<float> cos_zenith(grid.columns, 1);
  for (int row = 0; row < grid.rows; ++row) {
    if (!all_daylit) sunlight.cos_zenith(row, cos_zenith);
    const auto* values = reflectance.ptr<float>(row);
    const float* sun = cos_zenith.data();
    auto* out = known.ptr<std::uint8_t>(row);
    for (int column = 0, end = grid.columns; column < end; ++column) {
      const int usable = static_cast<int>(std::abs(values[column]) < float{kBrightest});
      out[column] = 255 * (usable & static_cast<int>(sun[column] >= imagery::kLowestCosZenith));
    }
  }
  return cv::countNonZero(known) == known.size().area() ? cv::Mat() : known;
}

cv::Point nearest_pixel(imagery::Pixel pixel, cv::Size size) {
  return {std::clamp(cvRound(pixel.column), 0, size.width - 1),
          std::clamp(cvRound(pixel.row), 0, size.height - 1)};
}

Scene::Scene(const cv::Mat& reflectance, const imagery::Grid& grid, Time time, bool all_daylit)
    : grid_(grid),
      time_(time),
      known_(known_pixels(reflectance, grid, time, all_daylit)),
      reflectance_(motion::fill_gaps(reflectance, known_)) {
  if (known_.empty()) return;
  cv::Mat shares;
  motion::build_pyramid(known_, 3).back().convertTo(shares, CV_32F, 1.0 / 255);
  known_shares_ = motion::build_pyramid(shares, 4);
}

double Scene::seen(imagery::Pixel pixel) const {
  if (!grid_.contains(pixel)) return kMissing;
  const cv::Point point = nearest_pixel(pixel, reflectance_.size());
  const bool is_known = known_.empty() || known_.at<std::uint8_t>(point) != 0;
  return is_known ? reflectance_.at<float>(point) : kMissing;
}

bool Scene::is_blind_at(imagery::Pixel pixel) const {
  if (!grid_.contains(pixel)) return true;
  return !known_shares_.empty() && is_missing(seen(pixel)) &&
         motion::sample<float>(known_shares_, 3, pixel.column / 4, pixel.row / 4) < 0.2;
}

}  // namespace pampero::nowcast
