#include "nowcast/scene.h"

#include <opencv2/core.hpp>

#include <atomic>
#include <cmath>
#include <utility>

#include "core/error.h"
#include "core/missing.h"
#include "core/parallel.h"
#include "core/wide.h"
#include "imagery/sunlight.h"
#include "motion/pyramid.h"

namespace pampero::nowcast {
namespace {

/// Returns whether all of the row is known.
PAMPERO_WIDE bool mark_known(const float* values, std::span<const float> cos_zenith,
                             std::uint8_t* known) {
  // No cloud is this bright; it also keeps infinities out of the sums.
  constexpr float kBrightest = 20;
  int all = 1;
  for (std::size_t i = 0; i < cos_zenith.size(); ++i) {
    const int usable = static_cast<int>(std::abs(values[i]) < kBrightest) &
                       static_cast<int>(cos_zenith[i] >= imagery::kLowestCosZenith);
    known[i] = 255 * usable;
    all &= usable;
  }
  return all != 0;
}

}  // namespace

cv::Mat known_pixels(const cv::Mat& reflectance, const imagery::Grid& grid, Time time,
                     bool all_daylit) {
  require(reflectance.type() == CV_32F && reflectance.size() == cv::Size(grid.columns, grid.rows),
          "a scan is one float for each pixel of its grid");
  constexpr std::size_t kRowsAtOnce = 128;
  cv::Mat known(reflectance.size(), CV_8U);
  const imagery::Sunlight sunlight(grid, time);
  std::atomic<bool> has_gaps = false;
  parallel_for_parts(grid.rows, kRowsAtOnce, [&](std::size_t begin, std::size_t end) {
    std::vector<float> cos_zenith(grid.columns, 1);
    for (auto row = static_cast<int>(begin); std::cmp_less(row, end); ++row) {
      if (!all_daylit) sunlight.cos_zenith(row, cos_zenith);
      if (!mark_known(reflectance.ptr<float>(row), cos_zenith, known.ptr<std::uint8_t>(row))) {
        has_gaps = true;
      }
    }
  });
  return has_gaps ? known : cv::Mat();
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
