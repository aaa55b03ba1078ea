#include "pv/plant.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "pv/bifacial.h"

namespace pampero::pv {
namespace {

/// One plane that gets the light of all the arrays, by their shares.
Exposure expose_arrays(const Plant& plant, const sun::Interval& interval,
                       const sun::Observer& observer, double turbidity) {
  const double angular_loss = plant.response.angular_loss;
  Exposure mixed;
  double cos_tilt = 0;
  double beam = 0;
  double beam_squared = 0;
  double sunlit = 0;
  double reflected = 0;
  double profile = 0;
  for (const Array& array : plant.arrays) {
    // All that is not summed here depends on the sun alone, so any array's will do.
    mixed = expose(array.mount, plant.albedo, interval, observer, turbidity);
    cos_tilt += array.share * mixed.geometry.cos_tilt;
    beam += array.share * mixed.geometry.beam_gain;
    beam_squared += array.share * mixed.geometry.beam_gain * mixed.geometry.beam_gain;
    const double lit = array.share * mixed.geometry.beam_gain * mixed.sunlit_share;
    sunlit += lit;
    reflected += lit * std::exp(-mixed.cos_incidence / angular_loss);
    profile += lit * mixed.profile_height;
  }
  mixed.geometry.cos_tilt = cos_tilt;
  mixed.geometry.beam_gain = beam;
  if (sunlit > 0) {
    mixed.sunlit_share = sunlit / beam;
    mixed.beam_spread = std::max(beam_squared / (beam * beam) - 1, 0.0);
    // The angle at which the glass reflects what the arrays' does together.
    mixed.cos_incidence = -angular_loss * std::log(reflected / sunlit);
    mixed.profile_height = profile / sunlit;
  }
  return mixed;
}

}  // namespace

Air usual_air(const Location& location, Time time) {
  constexpr double kWarmestNorthernDay = 200;
  constexpr double kLapsePerMetre = 0.005;
  const double latitude = location.latitude;
  const double season =
      std::cos(2 * std::numbers::pi * (day_of_year(time) - kWarmestNorthernDay) / 365.25);
  return {.temperature = 29 - 0.006 * latitude * latitude + 0.2 * latitude * season -
                         kLapsePerMetre * location.altitude_m};
}

double glass_transmittance(double cos_incidence, double angular_loss) {
  if (cos_incidence <= 0) return 0;
  return (1 - std::exp(-cos_incidence / angular_loss)) / (1 - std::exp(-1 / angular_loss));
}

double Response::beam_share(const Exposure& exposure) const {
  constexpr double kHighSun = 0.866;
  const double shade = row_shade * std::max(1 - exposure.profile_height / kHighSun, 0.0);
  return glass_transmittance(exposure.cos_incidence, angular_loss) * exposure.sunlit_share *
         std::max(1 - shade, 0.0) * (1 + east_gain * exposure.sun_east);
}

Exposure expose(const Plant& plant, const sun::Interval& interval, const sun::Observer& observer,
                double turbidity) {
  Exposure exposure = plant.arrays.empty()
                          ? expose(plant.mount, plant.albedo, interval, observer, turbidity)
                          : expose_arrays(plant, interval, observer, turbidity);
  if (plant.bifaciality <= 0) return exposure;
  const auto add_rear = [&](const Array& array) {
    const RearGain gain =
        rear_gain({array.mount, plant.ground_coverage, plant.albedo, plant.response.angular_loss},
                  interval, observer, turbidity);
    exposure.rear_of_direct += array.share * plant.bifaciality * gain.of_direct;
    exposure.rear_of_diffuse += array.share * plant.bifaciality * gain.of_diffuse;
  };
  if (plant.arrays.empty()) add_rear({1, plant.mount});
  for (const Array& array : plant.arrays) add_rear(array);
  return exposure;
}

}  // namespace pampero::pv
