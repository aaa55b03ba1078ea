#include "sun/position.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace pampero::sun {
namespace {

constexpr std::int64_t kJ2000Seconds = 946'728'000;
constexpr double kAtmosphereScaleHeightM = 8434.5;

Ephemeris work_out_ephemeris(Time time) {
  const double days = static_cast<double>(to_seconds(time) - kJ2000Seconds) / 86400;
  const double centuries = days / 36525;
  const double anomaly = radians(357.52911 + 35999.05029 * centuries);
  const double centre_deg = (1.914602 - 0.004817 * centuries) * std::sin(anomaly) +
                            0.019993 * std::sin(2 * anomaly) + 0.000289 * std::sin(3 * anomaly);
  const double lunar_node = radians(125.04 - 1934.136 * centuries);
  const double nutation_deg = -0.00478 * std::sin(lunar_node);
  constexpr double kAberrationDeg = -0.00569;
  const double longitude =
      radians(280.46646 + 36000.76983 * centuries + centre_deg + kAberrationDeg + nutation_deg);
  const double obliquity =
      radians(23.439291 - 0.0130042 * centuries + 0.00256 * std::cos(lunar_node));
  const double sidereal =
      radians(280.46061837 + 360.98564736629 * days + nutation_deg * std::cos(obliquity));

  const double to_equinox = std::cos(longitude);
  const double across = std::sin(longitude) * std::cos(obliquity);
  const double eccentricity = 0.016708634 - 0.000042037 * centuries;
  const double nearness = (1 + eccentricity * std::cos(anomaly + radians(centre_deg))) /
                          (1 - eccentricity * eccentricity);
  return {.direction = {to_equinox * std::cos(sidereal) + across * std::sin(sidereal),
                        across * std::cos(sidereal) - to_equinox * std::sin(sidereal),
                        std::sin(longitude) * std::sin(obliquity)},
          .orbital_factor = nearness * nearness};
}

}  // namespace

Ephemeris ephemeris(Time time) {
  // Site after site asks for the same few dozen instants.
  struct Known {
    Time time = Time::min();
    Ephemeris ephemeris;
  };
  constexpr std::uint64_t kPlaces = 509;  // A prime, so that even steps do not collide.
  thread_local std::array<Known, kPlaces> recent;
  Known& known = recent[static_cast<std::uint64_t>(to_seconds(time)) % kPlaces];
  if (known.time != time) known = {time, work_out_ephemeris(time)};
  return known.ephemeris;
}

Direction vertical(const Location& location) {
  const double latitude = radians(location.latitude);
  const double longitude = radians(location.longitude);
  return {std::cos(latitude) * std::cos(longitude), std::cos(latitude) * std::sin(longitude),
          std::sin(latitude)};
}

double Position::zenith_deg() const {
  return degrees(std::acos(std::clamp(cos_zenith, -1.0, 1.0)));
}

double Position::azimuth_deg() const {
  return std::fmod(degrees(std::atan2(east, north)) + 360, 360);
}

double Position::extraterrestrial() const {
  return kSolarConstant * orbital_factor * std::max(cos_zenith, 0.0);
}

Observer::Observer(const Location& location)
    : east_{-std::sin(radians(location.longitude)), std::cos(radians(location.longitude)), 0},
      up_(vertical(location)),
      pressure_ratio_(std::exp(-location.altitude_m / kAtmosphereScaleHeightM)) {
  north_ = {-up_.z * east_.y, up_.z * east_.x, up_.x * east_.y - up_.y * east_.x};
}

Position position(Time time, const Location& location) {
  return Observer(location).position(ephemeris(time));
}

}  // namespace pampero::sun
