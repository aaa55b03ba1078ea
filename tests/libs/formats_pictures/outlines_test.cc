#include "formats/pictures/outlines.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "formats/pictures/scan_picture.h"

namespace pampero::formats {
namespace {

/// About 2 km a pixel, with Uruguay in the middle.
imagery::Grid grid_over_uruguay() {
  constexpr double kStep = 56e-6;
  imagery::Grid grid{.step = {kStep, -kStep}, .columns = 400, .rows = 400};
  const imagery::ScanAngles middle = grid.projection.angles({-33, -56}).value();
  grid.first = {middle.x - 200 * kStep, middle.y + 200 * kStep};
  return grid;
}

double pixels_to_nearest(const Location& place, bool is_border) {
  const imagery::Grid grid = grid_over_uruguay();
  const imagery::Pixel at = grid.pixel(place).value();
  double least = 1e9;
  for (const TracedLine& line : trace_outlines(grid)) {
    if (line.is_border != is_border) continue;
    for (const imagery::Pixel pixel : line.pixels) {
      least = std::min(least, std::hypot(pixel.column - at.column, pixel.row - at.row));
    }
  }
  return least;
}

TEST(Outlines, PuntaDelEsteIsOnTheCoastAndRiveraOnTheBorder) {
  EXPECT_LT(pixels_to_nearest({-34.96, -54.95}, false), 4);
  EXPECT_LT(pixels_to_nearest({-30.90, -55.54}, true), 4);
  const Location durazno{-33.38, -56.52};
  EXPECT_GT(std::min(pixels_to_nearest(durazno, false), pixels_to_nearest(durazno, true)), 30);
}

TEST(Outlines, ThePictureOfAScanShowsTheCoast) {
  const cv::Mat_<cv::Vec3b> image =
      draw({.grid = grid_over_uruguay(), .reflectance = cv::Mat(400, 400, CV_32F, 0.2)});
  const auto green_in = [&](int from_row, int to_row) {
    const cv::Mat_<cv::Vec3b> band = image.rowRange(from_row, to_row);
    return std::count_if(band.begin(), band.end(),
                         [](const cv::Vec3b& rgb) { return rgb[1] > rgb[0] + 60; });
  };
  EXPECT_GT(green_in(image.rows / 2, image.rows), 500);
}

}  // namespace
}  // namespace pampero::formats
