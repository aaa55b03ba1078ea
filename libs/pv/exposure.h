#pragma once

#include "pv/mount.h"
#include "sun/interval.h"
#include "sun/transposition.h"

namespace pampero::pv {

/// How a plant's panels stand to the sun over one step. It is worked out once and then serves
/// any number of irradiances, such as a forecast's quantiles. The angles are means weighted by
/// the clear sky's beam, so a step with a sunrise in it has those of its bright end.
struct Exposure {
  sun::PlaneGeometry geometry;
  sun::MeanSky sky;
  double albedo = sun::kDefaultAlbedo;
  double air_mass = 1;
  double cos_incidence = 0;
  double profile_height = 1;
  double sun_east = 0;  ///< The eastward part of the unit vector to the sun.
  double sunlit_share = 1;
  /// The variance of the beam among a plant's arrays, over the square of its mean.
  double beam_spread = 0;
  /// The light that counts on the panels' backs, for each W/m² of direct and of diffuse light on
  /// the level.
  double rear_of_direct = 0;
  double rear_of_diffuse = 0;

  /// The light on the panels at a mean GHI, through the diffuse fraction and HDKR.
  [[nodiscard]] sun::TiltedIrradiance from_ghi(double ghi) const;

  /// The same for each of several values, which is faster than one by one.
  void from_ghi(std::span<const double> ghi, std::span<sun::TiltedIrradiance> lights) const;

  /// The same where the diffuse part is measured.
  [[nodiscard]] sun::TiltedIrradiance from_ghi(double ghi, double dhi) const;

  /// A measured GTI, split as that of the GHI which would give it.
  [[nodiscard]] sun::TiltedIrradiance from_gti(double gti) const;

  /// The GHI that would give `gti`.
  [[nodiscard]] double ghi_behind(double gti) const;
};

[[nodiscard]] Exposure expose(const Mount& mount, double albedo, const sun::Interval& interval,
                              const sun::Observer& observer, double turbidity);

}  // namespace pampero::pv
