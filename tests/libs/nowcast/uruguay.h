#pragma once

#include "core/missing.h"
#include "imagery/grid.h"
#include "tests/libs/motion/cloud_sheet.h"

namespace pampero::testing {

inline constexpr Location kCentre{-32, -57};
/// About half an hour before noon there.
inline const Time kMidday = *parse_time("2025-11-15T15:00Z");

/// GOES-East at 1 km, with kCentre in the middle of pixel (96, 96).
inline imagery::Grid uruguay_grid(int side = kSheetSide) {
  constexpr double kStep = 28e-6;
  const imagery::ScanAngles centre = *imagery::Projection{}.angles(kCentre);
  return {.first = {centre.x - 96 * kStep, centre.y + 96 * kStep},
          .step = {kStep, -kStep},
          .columns = side,
          .rows = side};
}

inline cv::Mat uniform_sky(double reflectance, int side = kSheetSide) {
  return {side, side, CV_32F, cv::Scalar(reflectance)};
}

}  // namespace pampero::testing
