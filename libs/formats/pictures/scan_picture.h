#pragma once

#include <opencv2/core/mat.hpp>

#include <functional>
#include <string>
#include <vector>

#include "imagery/grid.h"

namespace pampero::formats {

struct ScanPicture {
  struct Marker {
    std::string label;
    Location location;
    bool is_wind_farm = false;
  };

  imagery::Grid grid;
  cv::Mat reflectance;
  /// The cloud's velocity at a pixel, in columns and rows a minute. Empty draws no arrows.
  std::function<cv::Vec2f(imagery::Pixel)> velocity;
  std::vector<Marker> markers;
  std::string title;
  std::string note;  ///< Such as why there are no arrows.
};

/// An RGB image about 1,100 pixels on its longer side: the scan with coasts, borders, parallels,
/// meridians, arrows, the markers with those labels that fit, and a caption with the key.
[[nodiscard]] cv::Mat draw(const ScanPicture& picture);

}  // namespace pampero::formats
