#pragma once

#include <vector>

#include "core/location.h"
#include "core/time.h"
#include "pv/exposure.h"
#include "pv/mount.h"

namespace pampero::pv {

/// The air around the panels.
struct Air {
  double temperature = 20;  ///< °C.
  double wind_speed = 1.5;  ///< m/s, at the panels' height.
  double snow_loss = 0;     ///< The share of the power that snow on the panels takes.
};

/// The usual daytime air at a latitude, altitude and season, for a plant that has no thermometer
/// and no weather model. It is good to about 7 °C, which is 3% of the power.
[[nodiscard]] Air usual_air(const Location& location, Time time);

/// In °C (Faiman 2008): air + GTI / (25 + 6.84 wind).
[[nodiscard]] inline double cell_temperature(double gti, const Air& air) {
  return air.temperature + gti * (1 / (25 + 6.84 * air.wind_speed));
}

/// The share of a beam that passes the glass, relative to one at right angles (Martín and Ruiz
/// 2001): (1 - exp(-cos incidence / angular_loss)) / (1 - exp(-1 / angular_loss)).
[[nodiscard]] double glass_transmittance(double cos_incidence, double angular_loss);

/// How a plant turns light into power. The nameplate gives the first three; history can give all.
struct Response {
  /// The power at 1000 W/m² and a cell temperature of 25 °C, after losses and before clipping.
  double yield_mw = 0;
  double clip_mw = 0;                        ///< The most that the inverters give.
  double temperature_coefficient = -0.0037;  ///< Per °C.
  double angular_loss = 0.16;
  /// The efficiency is multiplied by 1 + low_light ln(irradiance / 1000 W/m²).
  double low_light = 0.02;
  /// The share of the beam lost to the next row's shadow at a profile height of 0. It falls
  /// linearly with that height, to nothing at 60°.
  double row_shade = 0;
  /// The beam is multiplied by 1 + east_gain × the eastward part of the sun's direction.
  double east_gain = 0;

  /// In MW, from 0 to `clip_mw`. The light must not be missing.
  [[nodiscard]] double power(const sun::TiltedIrradiance& light, const Exposure& exposure,
                             const Air& air) const {
    return power(light, exposure, air, beam_share(exposure));
  }

  /// The same in two parts, of which the first holds for any light: the share of the beam that
  /// reaches the cells.
  [[nodiscard]] double beam_share(const Exposure& exposure) const;
  [[nodiscard]] double power(const sun::TiltedIrradiance& light, const Exposure& exposure,
                             const Air& air, double beam_share) const;
};

inline double Response::power(const sun::TiltedIrradiance& light, const Exposure& exposure,
                              const Air& air, double beam_share) const {
  // Light from the whole sky passes the glass as a beam at about 59° would, and light from the
  // ground as one at about 75° (Brandemuehl and Beckman 1980).
  constexpr double kSkyTransmittance = 0.96;
  constexpr double kGroundTransmittance = 0.8;
  // Keeps darkness finite, without the branch that would keep this out of vectors.
  constexpr double kTiny = 1e-100;
  const double front =
      0.001 * (beam_share * (light.beam + light.circumsolar) + kSkyTransmittance * light.sky +
               kGroundTransmittance * light.ground);
  const double suns = front + 0.001 * light.rear;
  // Most of the power comes from the arrays that face the sun, which are brighter and hotter than
  // the mean. This is their light, weighted by itself, over the mean light.
  const double gti = light.total() + light.rear;
  const double direct = (light.beam + light.circumsolar) / (gti + kTiny);
  const double focus = 1 + exposure.beam_spread * direct * direct;
  const double heat = 1 + temperature_coefficient * (cell_temperature(focus * gti, air) - 25);
  // Snow leaves the backs clear.
  const double past_snow = suns - air.snow_loss * front;
  const double dimness = 1 + low_light * std::log(std::abs(focus * suns) + kTiny);
  const double output = yield_mw * past_snow * heat * dimness;
  return output <= 0 ? 0.0 : std::min(output, suns <= 0 ? 0.0 : clip_mw);
}

/// The panels that lie in one plane.
struct Array {
  double share = 1;  ///< Of the plant's panels.
  Mount mount;
};

/// What is known of a plant before it has run.
struct Plant {
  Mount mount;  ///< With several arrays, that of the largest.
  double albedo = sun::kDefaultAlbedo;
  Response response;
  std::vector<Array> arrays;  ///< Empty for a plant with one plane.
  double bifaciality = 0;     ///< The back's yield over the front's.
  /// Of fixed bifacial rows: a row's width over the distance between rows.
  double ground_coverage = 0.4;
};

/// How all of a plant's panels stand to the sun over one step.
[[nodiscard]] Exposure expose(const Plant& plant, const sun::Interval& interval,
                              const sun::Observer& observer, double turbidity);

}  // namespace pampero::pv
