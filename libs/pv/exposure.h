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
  [[nodiscard]] sun::TiltedIrradiance from_ghi(double ghi) const {
    // Above this clearness the extra light comes from the sides of clouds, not from the beam.
    constexpr double kClearest = 0.85;
    constexpr double kTiny = 1e-100;
    const double sunny = std::min(std::max(ghi, 0.0), kClearest * geometry.extraterrestrial);
    const double clearness = sunny / (geometry.extraterrestrial + kTiny);
    return from_ghi(ghi, ghi - sunny * (1 - sun::diffuse_fraction(clearness, air_mass)));
  }

  /// The same where the diffuse part is measured.
  [[nodiscard]] sun::TiltedIrradiance from_ghi(double ghi, double dhi) const {
    sun::TiltedIrradiance light = sun::hdkr(ghi, dhi, geometry, albedo);
    const auto level =
        sun::hdkr(ghi, dhi, {.extraterrestrial = geometry.extraterrestrial, .beam_gain = 1});
    light.rear = rear_of_direct * (level.beam + level.circumsolar) + rear_of_diffuse * level.sky;
    return light;
  }

  /// A measured GTI, split as that of the GHI which would give it.
  [[nodiscard]] sun::TiltedIrradiance from_gti(double gti) const;

  /// The GHI that would give `gti`.
  [[nodiscard]] double ghi_behind(double gti) const;
};

[[nodiscard]] Exposure expose(const Mount& mount, double albedo, const sun::Interval& interval,
                              const sun::Observer& observer, double turbidity);

}  // namespace pampero::pv
