#include "sun/transposition.h"

#include <algorithm>
#include <cmath>

namespace pampero::sun {

Plane Plane::facing(double tilt_deg, double azimuth_deg) {
  const double lean = std::sin(radians(tilt_deg));
  return {lean * std::sin(radians(azimuth_deg)), lean * std::cos(radians(azimuth_deg)),
          std::cos(radians(tilt_deg))};
}

PlaneGeometry plane_geometry(const Position& sun, const Plane& plane) {
  if (sun.cos_zenith <= 0) return {.cos_tilt = plane.cos_tilt};
  return {sun.extraterrestrial(), std::max(plane.cos_incidence(sun), 0.0) / sun.cos_zenith,
          plane.cos_tilt};
}

}  // namespace pampero::sun
