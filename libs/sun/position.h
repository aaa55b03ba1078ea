#pragma once

#include "core/location.h"
#include "core/time.h"

namespace pampero::sun {

/// W/m² at the Earth's mean distance from the sun.
inline constexpr double kSolarConstant = 1367;

/// A unit vector in axes that turn with the Earth: x to 0° N 0° E, y to 0° N 90° E, z to the
/// north pole.
struct Direction {
  double x = 0;
  double y = 0;
  double z = 0;
};

[[nodiscard]] constexpr double dot(const Direction& a, const Direction& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

/// All that depends on time alone. The cosine of the zenith angle at any place is
/// `dot(ephemeris.direction, vertical(place))`, so one ephemeris serves a whole image.
struct Ephemeris {
  Direction direction;        ///< Towards the sun.
  double orbital_factor = 1;  ///< The square of the mean distance over the present one.
};

/// Meeus's low-precision series: within 0.02° of NREL's SPA from 1950 to 2100.
[[nodiscard]] Ephemeris ephemeris(Time time);

/// The upward normal of the ellipsoid.
[[nodiscard]] Direction vertical(const Location& location);

/// The sun as seen from one place, without refraction: a unit vector in local axes.
struct Position {
  double east = 0;
  double north = 0;
  double cos_zenith = 0;  ///< The upward part, negative at night.
  double orbital_factor = 1;

  [[nodiscard]] double zenith_deg() const;
  /// Clockwise from north, in [0, 360).
  [[nodiscard]] double azimuth_deg() const;
  /// Irradiance on a horizontal plane above the atmosphere, W/m². Zero at night.
  [[nodiscard]] double extraterrestrial() const;
};

/// All that depends on the place alone.
class Observer {
 public:
  explicit Observer(const Location& location);

  /// Nine multiplications.
  [[nodiscard]] Position position(const Ephemeris& sun) const {
    return {dot(east_, sun.direction), dot(north_, sun.direction), dot(up_, sun.direction),
            sun.orbital_factor};
  }

  /// The air pressure at the place's altitude, over that at sea level.
  [[nodiscard]] double pressure_ratio() const { return pressure_ratio_; }

 private:
  Direction east_;
  Direction north_;
  Direction up_;
  double pressure_ratio_;
};

[[nodiscard]] Position position(Time time, const Location& location);

}  // namespace pampero::sun
