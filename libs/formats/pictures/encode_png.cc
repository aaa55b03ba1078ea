#include "formats/pictures/encode_png.h"

#include <opencv2/core/mat.hpp>
#include <png.h>

#include <array>

#include "core/error.h"

namespace pampero::formats {

std::string encode_png(const cv::Mat& image) {
  constexpr std::array<png_uint_32, 4> kFormats{PNG_FORMAT_GRAY, PNG_FORMAT_GA, PNG_FORMAT_RGB,
                                                PNG_FORMAT_RGBA};
  require(!image.empty() && image.depth() == CV_8U && image.channels() <= 4,
          "a picture is 8-bit with one to four channels");
  png_image header{.version = PNG_IMAGE_VERSION,
                   .width = static_cast<png_uint_32>(image.cols),
                   .height = static_cast<png_uint_32>(image.rows),
                   .format = kFormats.at(image.channels() - 1),
                   .flags = PNG_IMAGE_FLAG_FAST};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(header);
  std::string bytes(size, '\0');
  const int written = png_image_write_to_memory(&header, bytes.data(), &size, 0, image.data,
                                                static_cast<png_int_32>(image.step), nullptr);
  require(written != 0, "libpng encodes a picture");
  bytes.resize(size);
  return bytes;
}

}  // namespace pampero::formats
