#include "pv/exposure.h"

#include <algorithm>

namespace pampero::pv {

double Exposure::ghi_behind(double gti) const {
  constexpr int kHalvings = 20;
  double low = 0;
  double high = 2 * sun::kSolarConstant;
  for (int i = 0; i < kHalvings; ++i) {
    const double middle = (low + high) / 2;
    (from_ghi(middle).total() < gti ? low : high) = middle;
  }
  return gti > 0 ? (low + high) / 2 : 0;
}

sun::TiltedIrradiance Exposure::from_gti(double gti) const {
  if (gti <= 0) return {};
  const auto light = from_ghi(ghi_behind(gti));
  const double scale = gti / light.total();
  return {scale * light.beam, scale * light.circumsolar, scale * light.sky, scale * light.ground,
          scale * light.rear};
}

Exposure expose(const Mount& mount, double albedo, const sun::Interval& interval,
                const sun::Observer& observer, double turbidity) {
  Exposure mean{.geometry = {.cos_tilt = 0}, .albedo = albedo};
  const double share = 1 / static_cast<double>(interval.path().size());
  double sun_height = 0;
  double profile = 0;
  double beam_on_plane = 0;
  double beam_past_rows = 0;
  for (const sun::Ephemeris& moment : interval.path()) {
    const sun::Position sun = observer.position(moment);
    const sun::Plane plane = plane_of(mount, sun);
    mean.geometry.cos_tilt += share * plane.cos_tilt;
    if (sun.cos_zenith <= 0) continue;
    const sun::Irradiance clear = sun::esra(sun, turbidity, observer.pressure_ratio());
    mean.sky.add(sun, clear, share);
    const double beam = share * clear.dni;
    const double cos_incidence = std::max(plane.cos_incidence(sun), 0.0);
    beam_on_plane += beam * cos_incidence;
    beam_past_rows += beam * cos_incidence * sunlit_share(mount, sun);
    mean.cos_incidence += beam * cos_incidence * cos_incidence;
    sun_height += beam * sun.cos_zenith;
    profile += beam * profile_height(mount, sun);
    mean.sun_east += beam * sun.east;
  }
  const double beam = mean.sky.clear.dni;
  if (beam <= 0) return mean;
  sun_height /= beam;
  mean.profile_height = profile / beam;
  mean.sun_east /= beam;
  mean.air_mass = sun::air_mass(sun_height);
  mean.geometry.extraterrestrial = mean.sky.extraterrestrial;
  // Within a degree or two of the horizon, an error of a few W/m² in GHI would become hundreds.
  constexpr double kLowestSun = 0.035;
  mean.geometry.beam_gain = beam_on_plane / beam / std::max(sun_height, kLowestSun);
  if (beam_on_plane > 0) {
    mean.cos_incidence /= beam_on_plane;
    mean.sunlit_share = beam_past_rows / beam_on_plane;
  }
  return mean;
}

}  // namespace pampero::pv
