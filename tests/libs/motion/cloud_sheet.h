#pragma once

#include <opencv2/imgproc.hpp>

namespace pampero::testing {

inline constexpr int kSheetSide = 192;

/// A view of one fixed sheet of simulated cloud that has moved by whole pixels, up to 200 each way.
inline cv::Mat cloud_sheet(int columns_moved, int rows_moved) {
  static const cv::Mat sheet = [] {
    cv::RNG random(7);
    cv::Mat sum(kSheetSide + 400, kSheetSide + 400, CV_32F, cv::Scalar(0.45));
    for (const double sigma : {2.0, 6.0}) {
      cv::Mat noise(sum.size(), CV_32F);
      random.fill(noise, cv::RNG::NORMAL, 0, 1);
      cv::GaussianBlur(noise, noise, {}, sigma);
      sum += noise * (0.35 * sigma);
    }
    return cv::Mat(cv::max(sum, 0.12));
  }();
  return sheet(cv::Rect(200 - columns_moved, 200 - rows_moved, kSheetSide, kSheetSide)).clone();
}

}  // namespace pampero::testing
