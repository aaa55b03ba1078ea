#pragma once

#include "pv/mount.h"
#include "sun/interval.h"

namespace pampero::pv {

/// The light that passes the glass on the back of a row, for each W/m² on the level.
struct RearGain {
  double of_direct = 0;   ///< Of the light from the sun's direction.
  double of_diffuse = 0;  ///< Of that from the rest of the sky.
};

/// Long, evenly spaced rows on level ground.
struct Sheds {
  Mount mount;
  double ground_coverage = 0.4;  ///< Of a fixed mount; a tracker has its own.
  double albedo = sun::kDefaultAlbedo;
  double angular_loss = 0.16;
};

/// The infinite sheds model (Mikofski et al. 2019), as a mean over the interval. A back sees the
/// sun and the sky past the next row, and the ground, which the rows shade from both. As a mean
/// from one row to the next, none of this depends on how high the rows stand.
[[nodiscard]] RearGain rear_gain(const Sheds& sheds, const sun::Interval& interval,
                                 const sun::Observer& observer, double turbidity);

}  // namespace pampero::pv
