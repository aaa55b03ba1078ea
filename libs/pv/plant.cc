#include "pv/plant.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pampero::pv {

Air usual_air(const Location& location, Time time) {
  constexpr double kWarmestNorthernDay = 200;
  constexpr double kLapsePerMetre = 0.005;
  const double latitude = location.latitude;
  const double season =
      std::cos(2 * std::numbers::pi * (day_of_year(time) - kWarmestNorthernDay) / 365.25);
  return {.temperature = 29 - 0.006 * latitude * latitude + 0.2 * latitude * season -
                         kLapsePerMetre * location.altitude_m};
}

double cell_temperature(double gti, const Air& air) {
  return air.temperature + gti / (25 + 6.84 * air.wind_speed);
}

double glass_transmittance(double cos_incidence, double angular_loss) {
  if (cos_incidence <= 0) return 0;
  return (1 - std::exp(-cos_incidence / angular_loss)) / (1 - std::exp(-1 / angular_loss));
}

double Response::power(const sun::TiltedIrradiance& light, const Exposure& exposure,
                       const Air& air) const {
  // Light from the whole sky passes the glass as a beam at about 59° would, and light from the
  // ground as one at about 75° (Brandemuehl and Beckman 1980).
  constexpr double kSkyTransmittance = 0.96;
  constexpr double kGroundTransmittance = 0.8;
  constexpr double kHighSun = 0.866;
  const double shade = row_shade * std::max(1 - exposure.profile_height / kHighSun, 0.0);
  const double beam_share = glass_transmittance(exposure.cos_incidence, angular_loss) *
                            exposure.sunlit_share * std::max(1 - shade, 0.0) *
                            (1 + east_gain * exposure.sun_east);
  const double suns = (beam_share * (light.beam + light.circumsolar) +
                       kSkyTransmittance * light.sky + kGroundTransmittance * light.ground) /
                      1000;
  if (suns <= 0) return 0;
  const double heat = 1 + temperature_coefficient * (cell_temperature(light.total(), air) - 25);
  return std::clamp(yield_mw * suns * heat * (1 + low_light * std::log(suns)), 0.0, clip_mw);
}

Exposure expose(const Plant& plant, const sun::Interval& interval, const sun::Observer& observer,
                double turbidity) {
  return expose(plant.mount, plant.albedo, interval, observer, turbidity);
}

}  // namespace pampero::pv
