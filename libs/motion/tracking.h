#pragma once

#include "motion/field.h"
#include "motion/scan_pair.h"

namespace pampero::motion {

/// The time to which changes are scaled.
inline constexpr double kChangeMinutes = 10;

struct Tracking {
  Field field;  ///< At every fourth pixel of the newer scan, with weights.
  /// CV_32FC2 at every second pixel: the change in reflectance along the clouds' paths (their
  /// growth), and at a fixed place. NaN where a scan has a gap.
  cv::Mat change;
};

/// Dense inverse search (Kroeger et al. 2016) at a quarter of the size, then one Lucas-Kanade step
/// at half of it. That forecasts as well as the search at half size, for a third of its time.
[[nodiscard]] Tracking track(const ScanPair& scans);

/// The contrast of the detail a few pixels across, at level 1 of a pyramid of four levels or more.
[[nodiscard]] cv::Mat texture(const Pyramid& reflectance);

}  // namespace pampero::motion
