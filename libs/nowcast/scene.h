#pragma once

#include <opencv2/core/mat.hpp>

#include "core/time.h"
#include "imagery/grid.h"

namespace pampero::nowcast {

/// The mask of the pixels that show cloud or ground: they have a value, and the sun is up. A dark
/// pixel would otherwise pass for a clear one. The mask is empty when all pixels are known.
[[nodiscard]] cv::Mat known_pixels(const cv::Mat& reflectance, const imagery::Grid& grid, Time time,
                                   bool all_daylit);

/// The nearest pixel that lies in an image of this size.
[[nodiscard]] cv::Point nearest_pixel(imagery::Pixel pixel, cv::Size size);

/// One scan, ready to be moved.
class Scene {
 public:
  /// `reflectance` is planetary, CV_32F, with NaN for what is missing.
  Scene(const cv::Mat& reflectance, const imagery::Grid& grid, Time time, bool all_daylit);

  [[nodiscard]] const imagery::Grid& grid() const { return grid_; }
  [[nodiscard]] Time time() const { return time_; }
  /// With what is not known filled in from around it.
  [[nodiscard]] const cv::Mat& reflectance() const { return reflectance_; }
  /// As from `known_pixels`.
  [[nodiscard]] const cv::Mat& known() const { return known_; }

  /// The nearest pixel, or kMissing if it is not known or outside the image.
  [[nodiscard]] double seen(imagery::Pixel pixel) const;

  /// At every fourth pixel, the share of those within a few that are known. Empty if all are.
  [[nodiscard]] cv::Mat known_shares() const {
    return known_shares_.empty() ? cv::Mat() : known_shares_.front();
  }

  /// Whether too little is known within some 30 pixels for the filling to mean anything.
  [[nodiscard]] bool is_blind_at(imagery::Pixel pixel) const;

 private:
  imagery::Grid grid_;
  Time time_;
  cv::Mat known_;
  cv::Mat reflectance_;
  std::vector<cv::Mat> known_shares_;  ///< A pyramid from every fourth pixel, or empty.
};

}  // namespace pampero::nowcast
