#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/missing.h"
#include "pv/plant.h"

namespace pampero::pv {

/// A plant's power over one step, in MW, with the GHI if that was measured.
struct PowerReading {
  Time time;
  double power = 0;
  double ghi = kMissing;
};

/// What a plant's power says of its nameplate.
struct OrientationCheck {
  /// The power over what the nameplate gives, on the mount that fits best.
  double scale = 1;
  /// Set if another mount fits clearly better: its mean absolute error is under 70% of the
  /// configured one's and, if both are fixed, they face at least 10° apart.
  std::optional<Mount> better_mount;
  double error_ratio = 1;  ///< That mount's error over the configured one's.
};

/// Tries fixed mounts of every tilt and azimuth, and a north-south tracker. Readings that have a
/// GHI are compared with that. Failing those, each fortnight's highest readings at each time of day
/// are compared with the clear sky. Nothing is returned if there are too few to tell.
[[nodiscard]] std::optional<OrientationCheck> check_orientation(
    std::span<const PowerReading> readings, Duration step, const Plant& plant,
    const Location& location, const sun::Turbidity& turbidity);

}  // namespace pampero::pv
