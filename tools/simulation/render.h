#pragma once

#include <opencv2/core/mat.hpp>

#include "tools/simulation/abi_scan.h"
#include "tools/simulation/scene.h"

namespace pampero::simulation {

/// The counts (CV_16S) that the instrument records of the scene in `rows` rows from `first_row`,
/// with noise, and the fill value in space. Clouds are displaced by parallax and cast no shadow.
[[nodiscard]] cv::Mat render(const Scene& scene, const AbiScan& scan, int first_row, int rows);

}  // namespace pampero::simulation
