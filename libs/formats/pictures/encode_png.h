#pragma once

#include <string>

namespace cv {
class Mat;
}

namespace pampero::formats {

/// The bytes of a PNG file, from an 8-bit image with 1 (grey), 2 (grey, alpha), 3 (red, green,
/// blue) or 4 (and alpha) channels.
[[nodiscard]] std::string encode_png(const cv::Mat& image);

}  // namespace pampero::formats
