#include "motion/farneback.h"

#include <opencv2/video/tracking.hpp>

namespace pampero::motion {

Field farneback(const ScanPair& scans) {
  Field field;
  cv::calcOpticalFlowFarneback(grey_levels(scans.older), grey_levels(scans.newer), field.velocity,
                               /*pyr_scale=*/0.39872, /*levels=*/4, /*winsize=*/22,
                               /*iterations=*/3, /*poly_n=*/5, /*poly_sigma=*/0.848, /*flags=*/0);
  field.velocity /= scans.minutes;
  return field;
}

}  // namespace pampero::motion
