#include "sun/transposition.h"

#include <algorithm>
#include <cmath>

namespace pampero::sun {

double diffuse_fraction(double clearness, double air_mass) {
  const double fraction =
      0.97 - 1.11 * std::exp(-std::exp(3.38 - 5.84 * clearness - 0.13 * air_mass));
  return std::clamp(fraction, 0.0, 1.0);
}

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

TiltedIrradiance hdkr(double ghi, double dhi, const PlaneGeometry& geometry, double albedo) {
  if (ghi <= 0) return {};
  const double ceiling = geometry.extraterrestrial;
  const double direct = std::clamp(ghi - dhi, 0.0, ceiling);
  const double diffuse = ghi - direct;
  const double circumsolar =
      ceiling > 0 ? std::min(diffuse * direct / ceiling, ceiling - direct) : 0;
  const double ground_view = (1 - geometry.cos_tilt) / 2;  // sin²(β/2)
  const double bright_horizon = 1 + ground_view * std::sqrt(ground_view * direct / ghi);
  return {.beam = geometry.beam_gain * direct,
          .circumsolar = geometry.beam_gain * circumsolar,
          .sky = (diffuse - circumsolar) * (1 - ground_view) * bright_horizon,
          .ground = albedo * ghi * ground_view};
}

}  // namespace pampero::sun
