#include "pv/exposure.h"

#include <algorithm>

namespace pampero::pv {
namespace {

double diffuse_part(const Exposure& exposure, double ghi) {
  const double ceiling = exposure.geometry.extraterrestrial;
  if (ceiling <= 0) return ghi;
  // Above this clearness the extra light comes from the sides of clouds, not from the beam.
  constexpr double kClearest = 0.85;
  const double sunny = std::min(ghi, kClearest * ceiling);
  return ghi - sunny * (1 - sun::diffuse_fraction(sunny / ceiling, exposure.air_mass));
}

}  // namespace

sun::TiltedIrradiance Exposure::from_ghi(double ghi) const {
  return from_ghi(ghi, diffuse_part(*this, ghi));
}

void Exposure::from_ghi(std::span<const double> ghi,
                        std::span<sun::TiltedIrradiance> lights) const {
  // In two short loops, so that the processor works on several values at a time.
  for (std::size_t i = 0; i < ghi.size(); ++i) lights[i].sky = diffuse_part(*this, ghi[i]);
  for (std::size_t i = 0; i < ghi.size(); ++i) lights[i] = from_ghi(ghi[i], lights[i].sky);
}

sun::TiltedIrradiance Exposure::from_ghi(double ghi, double dhi) const {
  sun::TiltedIrradiance light = sun::hdkr(ghi, dhi, geometry, albedo);
  if (rear_of_direct > 0 || rear_of_diffuse > 0) {
    const auto level =
        sun::hdkr(ghi, dhi, {.extraterrestrial = geometry.extraterrestrial, .beam_gain = 1});
    light.rear = rear_of_direct * (level.beam + level.circumsolar) + rear_of_diffuse * level.sky;
  }
  return light;
}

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
