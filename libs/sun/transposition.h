#pragma once

#include <algorithm>
#include <cmath>

#include "sun/position.h"

namespace pampero::sun {

/// Share of global irradiance that is diffuse, in [0, 1] (Ruiz-Arias, as fitted for Uruguay):
///   0.97 - 1.11 exp(-exp(3.38 - 5.84 clearness - 0.13 air_mass))
/// The formula turns negative as clearness nears 1, so the result is clipped.
[[nodiscard]] inline double diffuse_fraction(double clearness, double air_mass) {
  const double fraction =
      0.97 - 1.11 * std::exp(-std::exp(3.38 - 5.84 * clearness - 0.13 * air_mass));
  return std::min(std::max(fraction, 0.0), 1.0);
}

/// A tilted plane, as its upward unit normal in local axes. The default is horizontal.
struct Plane {
  double east = 0;
  double north = 0;
  double cos_tilt = 1;

  /// The azimuth is the way that the plane faces, clockwise from north.
  [[nodiscard]] static Plane facing(double tilt_deg, double azimuth_deg);

  /// Negative with the sun behind the plane.
  [[nodiscard]] double cos_incidence(const Position& sun) const {
    return east * sun.east + north * sun.north + cos_tilt * sun.cos_zenith;
  }
};

/// All that transposition needs to know of the sun and a plane, at an instant or on average.
struct PlaneGeometry {
  double extraterrestrial = 0;  ///< On a horizontal plane, W/m².
  double beam_gain = 0;         ///< max(cos incidence, 0) / cos zenith; zero at night.
  double cos_tilt = 1;
};

[[nodiscard]] PlaneGeometry plane_geometry(const Position& sun, const Plane& plane);

/// Irradiance on a plane by where it comes from, W/m².
struct TiltedIrradiance {
  double beam = 0;
  double circumsolar = 0;  ///< Diffuse light from around the sun.
  double sky = 0;          ///< The rest of the sky's.
  double ground = 0;
  /// What the back of a bifacial panel gets, times its bifaciality. It is no part of the total.
  double rear = 0;

  [[nodiscard]] double total() const { return beam + circumsolar + sky + ground; }
};

inline constexpr double kDefaultAlbedo = 0.2;

/// Hay, Davies, Klucher and Reindl's model, with BHI = GHI - DHI, Tb = BHI over the
/// extraterrestrial irradiance, f = √(BHI / GHI) and rb the beam gain:
///   rb (BHI + Tb DHI) + DHI (1 - Tb) (1 + cos β)/2 (1 + f sin³(β/2)) + albedo GHI (1 - cos β)/2
/// More light from the sun's direction than there is above the atmosphere is impossible, and near
/// the horizon rb would magnify it without bound, so the excess counts as the sky's. At night all
/// light is the sky's.
[[nodiscard]] inline TiltedIrradiance hdkr(double ghi, double dhi, const PlaneGeometry& geometry,
                                           double albedo = kDefaultAlbedo) {
  // Keeps a quotient of two zeros at zero, without the branch that would keep it out of vectors.
  constexpr double kTiny = 1e-100;
  ghi = std::max(ghi, 0.0);
  const double ceiling = geometry.extraterrestrial;
  const double direct = std::min(std::max(ghi - dhi, 0.0), ghi > 0 ? ceiling : 0.0);
  const double diffuse = ghi - direct;
  const double circumsolar = std::min(diffuse * direct / (ceiling + kTiny), ceiling - direct);
  const double ground_view = (1 - geometry.cos_tilt) / 2;  // sin²(β/2)
  const double bright_horizon = 1 + ground_view * std::sqrt(ground_view * direct / (ghi + kTiny));
  return {.beam = geometry.beam_gain * direct,
          .circumsolar = geometry.beam_gain * circumsolar,
          .sky = (diffuse - circumsolar) * (1 - ground_view) * bright_horizon,
          .ground = albedo * ghi * ground_view};
}

}  // namespace pampero::sun
