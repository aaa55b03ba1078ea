#include "motion/pyramid.h"

#include <opencv2/imgproc.hpp>

#include <bit>

#include "core/parallel.h"

namespace pampero::motion {

Pyramid build_pyramid(const cv::Mat& image, int levels) {
  Pyramid pyramid(levels);
  pyramid[0] = image;
  for (int level = 1; level < levels; ++level) cv::pyrDown(pyramid[level - 1], pyramid[level]);
  return pyramid;
}

Pyramid weighted_pyramid(const cv::Mat& values, const cv::Mat& weights, float least_weight) {
  const auto longest = static_cast<unsigned>(std::max(values.cols, values.rows));
  const int levels = 1 + static_cast<int>(std::bit_width(longest - 1));
  Pyramid means = build_pyramid(values.mul(weights), levels);
  const Pyramid masses = build_pyramid(weights, levels);
  means.back() /= std::max(masses.back().at<float>(0), 1e-20F);
  for (int level = levels - 2; level >= 0; --level) {
    cv::Mat coarser;
    cv::pyrUp(means[level + 1], coarser, means[level].size());
    cv::scaleAdd(coarser, least_weight, means[level], means[level]);
    cv::divide(means[level], masses[level] + least_weight, means[level]);
  }
  return means;
}

cv::Mat fill_gaps(const cv::Mat& image, const cv::Mat& known) {
  if (known.empty()) return image;
  cv::Mat filled(image.size(), CV_32F, cv::Scalar(0));
  image.copyTo(filled, known);

  // The filling is smooth, so it is worked out at half size.
  cv::Mat sums;
  cv::Mat weights;
  cv::pyrDown(filled, sums);
  cv::pyrDown(known, weights);
  weights.convertTo(weights, CV_32F, 1.0 / 255);
  const cv::Mat smooth = weighted_pyramid(sums / cv::max(weights, 1e-6), weights, 0.01F).front();
  parallel_for(image.rows, [&](std::size_t index) {
    const int row = static_cast<int>(index);
    const auto* is_known = known.ptr<std::uint8_t>(row);
    auto* out = filled.ptr<float>(row);
    for (int column = 0; column < image.cols; ++column) {
      if (is_known[column] == 0) out[column] = sample<float>(smooth, column * 0.5F, row * 0.5F);
    }
  });
  return filled;
}

}  // namespace pampero::motion
