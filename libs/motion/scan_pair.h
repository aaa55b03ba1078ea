#pragma once

#include <opencv2/core/mat.hpp>

namespace pampero::motion {

/// Two CV_32F images of planetary reflectance on one grid, with no gaps.
struct ScanPair {
  cv::Mat older;
  cv::Mat newer;
  cv::Mat known;  ///< The mask of the pixels that both scans saw. Empty for all.
  double minutes = 0;
};

/// Fills in both images wherever either mask says that one is not known, since a gap in one alone
/// would look like a cloud that came or went. An empty mask means that all pixels are known.
[[nodiscard]] ScanPair pair_scans(const cv::Mat& older, const cv::Mat& older_known,
                                  const cv::Mat& newer, const cv::Mat& newer_known, double minutes);

/// Reflectance as the grey levels that OpenCV's optical flow expects: 1.2 is 255.
[[nodiscard]] cv::Mat grey_levels(const cv::Mat& reflectance);

}  // namespace pampero::motion
