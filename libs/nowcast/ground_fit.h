#pragma once

#include <opencv2/core/mat.hpp>

#include <span>

#include "nowcast/scene.h"

namespace pampero::nowcast {

/// The darkest that each pixel has been at about one time of day, over some days.
struct DarkestImage {
  cv::Mat counts;  ///< CV_16U, of 0.0001 in reflectance; 65535 where nothing was seen.
  Time time;       ///< That time of day, on a day in the middle of the period.
};

/// Lowers `darkest`, which lies on the `ground_grid`, to the scan where that is darker; an empty
/// one starts afresh. If there is an `earlier` scan, the brighter of the two counts, which keeps
/// passing shadows out.
[[nodiscard]] cv::Mat darken(const cv::Mat& darkest, const Scene& scene, const cv::Mat& earlier);

struct GroundFit {
  cv::Mat coefficients;  ///< For `Ground`.
  double fitted_share = 0;
};

/// Fits each pixel's four coefficients to its darkest values, dropping those that lie above the
/// fit as cloud, until none is left to drop. A pixel needs three clear hours. Ground much brighter
/// than grass needs five, and three `days` of history, or a day's overcast would pass for it.
/// A pixel without enough keeps its `earlier` coefficients, if there are any.
[[nodiscard]] GroundFit fit_ground(const imagery::Grid& grid, std::span<const DarkestImage> images,
                                   double days, const cv::Mat& earlier = {});

}  // namespace pampero::nowcast
