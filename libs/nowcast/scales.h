#pragma once

#include <functional>
#include <memory>

#include "motion/field.h"
#include "nowcast/extrapolation.h"
#include "nowcast/lessons.h"
#include "nowcast/scene.h"
#include "nowcast/weigh.h"

/// `auto`: one path is traced back from each pixel that is asked for, and the scan is read at its
/// ends at every scale. No image is moved.
namespace pampero::nowcast {

/// A scan and its changes at every scale.
struct Scales {
  motion::Pyramid reflectance;
  /// The change in 10 minutes along a cloud's path. Its level k lies on level k + 1 of the scan.
  motion::Pyramid growth;
  motion::Pyramid statistics;  ///< CV_32FC3, on the same levels as `growth`.
};

/// `change` is from motion::track. Where it is not known, the sky is taken to be changing.
[[nodiscard]] Scales decompose(const Scene& scene, const cv::Mat& change);

using Weightings = std::function<Weighting(Duration lead)>;

/// Where nothing has changed, at the pixel or upwind, the pixel stays as it is. Elsewhere the
/// forecast is the region's mean plus the weighted terms of terms.h. `scene` must outlive it.
[[nodiscard]] std::unique_ptr<Extrapolation> weigh_scales(const Scene& scene, Scales scales,
                                                          const motion::Field& field, Duration step,
                                                          Weightings weightings);

}  // namespace pampero::nowcast
