#pragma once

#include <map>
#include <memory>

#include "motion/field.h"
#include "nowcast/extrapolation.h"
#include "nowcast/options.h"
#include "nowcast/scene.h"

/// The published ways to move a scan, each of which works on the whole image.
namespace pampero::nowcast {

/// Every pixel stays as it is.
[[nodiscard]] std::unique_ptr<Extrapolation> persist(const Scene& scene);

/// The weights of the moved image and of its 10 × 10 mean. The rest goes to the 10 × 10 mean of the
/// scan itself.
struct BlendWeights {
  double moved = 1;
  double smoothed = 0;

  bool operator==(const BlendWeights&) const = default;
};

/// By lead; weights are linear between the leads, and constant beyond them.
using BlendTable = std::map<Duration, BlendWeights>;

/// As fitted for GOES over Uruguay by Alonso-Suárez, Marchesoni, Dovat and Laguarda.
[[nodiscard]] const BlendTable& published_blend();

[[nodiscard]] BlendWeights blend_weights(const BlendTable& table, Duration lead);

/// Moves the image backwards along one field, step upon step, and blends it with its smoothings.
/// What flows in from outside is like the image's edge. Its two terms are the moved image and its
/// mean, each less the mean of the scan.
[[nodiscard]] std::unique_ptr<Extrapolation> blend(const Scene& scene, const motion::Field& field,
                                                   Duration step, BlendTable weights);

/// Moves `image`, which is the scene's own or a copy with its clear pixels marked. A pixel whose
/// source is not seen falls back on the 10 × 10 mean of the scan around it.
[[nodiscard]] std::unique_ptr<Extrapolation> advect(const Scene& scene, const cv::Mat& image,
                                                    const motion::Field& field, Duration step,
                                                    Direction direction);

}  // namespace pampero::nowcast
