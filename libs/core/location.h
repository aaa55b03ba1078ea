#pragma once

#include <numbers>

namespace pampero {

/// A place on the WGS 84 ellipsoid.
struct Location {
  double latitude = 0;   ///< Degrees north.
  double longitude = 0;  ///< Degrees east.
  double altitude_m = 0;
};

[[nodiscard]] constexpr double radians(double angle_deg) {
  return angle_deg * std::numbers::pi / 180;
}
[[nodiscard]] constexpr double degrees(double angle_rad) {
  return angle_rad * 180 / std::numbers::pi;
}

}  // namespace pampero
