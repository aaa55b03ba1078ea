#pragma once

#include <opencv2/core/mat.hpp>

#include <algorithm>
#include <vector>

namespace pampero::motion {

/// An image between its pixels, and at the nearest edge beyond them. `T` is its element.
template <typename T>
[[nodiscard, gnu::always_inline]] inline T sample(const cv::Mat& image, float column, float row) {
  // Written so that NaN, too, lands inside the image.
  const float x = column > 0 ? std::min(column, static_cast<float>(image.cols - 1)) : 0;
  const float y = row > 0 ? std::min(row, static_cast<float>(image.rows - 1)) : 0;
  const int left = static_cast<int>(x);
  const int top = static_cast<int>(y);
  const int right = std::min(left + 1, image.cols - 1);
  const T* upper = image.ptr<T>(top);
  const T* lower = image.ptr<T>(std::min(top + 1, image.rows - 1));
  const float across = x - static_cast<float>(left);
  const T above = upper[left] + (upper[right] - upper[left]) * across;
  const T below = lower[left] + (lower[right] - lower[left]) * across;
  return above + (below - above) * (y - static_cast<float>(top));
}

/// An image at successive halvings. Element (i, j) of level k is a Gaussian mean, about 0.6 × 2^k
/// pixels in deviation, around pixel (i, j) × 2^k.
using Pyramid = std::vector<cv::Mat>;

/// Level 0 is `image` itself.
[[nodiscard]] Pyramid build_pyramid(const cv::Mat& image, int levels);

/// Level `level` of a pyramid at a position in the pixels of level 0.
template <typename T>
[[nodiscard, gnu::always_inline]] inline T sample(const Pyramid& pyramid, int level, float column,
                                                  float row) {
  const float scale = 1 / static_cast<float>(1 << level);
  return sample<T>(pyramid[level], column * scale, row * scale);
}

/// Weighted means of one CV_32F channel at every scale, down to a single element. Where the weight
/// falls to `least_weight`, the next coarser level takes over; with no weight at all it is zero.
[[nodiscard]] Pyramid weighted_pyramid(const cv::Mat& values, const cv::Mat& weights,
                                       float least_weight);

/// A CV_32F image whose pixels outside the mask `known` are filled in smoothly from those around.
/// An empty mask means that all are known, and the image itself is returned.
[[nodiscard]] cv::Mat fill_gaps(const cv::Mat& image, const cv::Mat& known);

}  // namespace pampero::motion
