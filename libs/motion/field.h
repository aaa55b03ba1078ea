#pragma once

#include <opencv2/core/mat.hpp>

#include <span>

#include "motion/pyramid.h"

namespace pampero::motion {

/// The velocity of the clouds over an image, in columns and rows a minute.
struct Field {
  cv::Mat velocity;  ///< CV_32FC2. Element (i, j) holds at pixel (i, j) × `spacing`.
  cv::Mat weight;    ///< CV_32F: the moving texture that each vector rests on. May be empty.
  int spacing = 1;

  /// Linear between the vectors, and constant beyond them.
  [[nodiscard]] cv::Vec2f at(float column, float row) const {
    const float scale = 1 / static_cast<float>(spacing);
    return sample<cv::Vec2f>(velocity, column * scale, row * scale);
  }
};

/// A field in which nothing moves.
[[nodiscard]] Field still_field();

/// The weighted mean of fields of one shape, newest first. Older ones count for less.
[[nodiscard]] Field average(std::span<const Field> fields);

/// The field smoothed over 1, 2, 4, ... times its spacing. Clear sky, which has no weight, takes
/// the motion of the nearest cloud, so that a path traced back from it can reach that cloud.
[[nodiscard]] std::vector<Field> smoothings(const Field& field);

/// For each pixel, where it was `minutes` earlier: a CV_32FC2 map for cv::remap.
[[nodiscard]] cv::Mat source_map(const Field& field, cv::Size size, double minutes);

}  // namespace pampero::motion
