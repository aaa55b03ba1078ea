#pragma once

#include <array>

#include "core/time.h"
#include "sun/position.h"

namespace pampero::sun {

/// Global and diffuse irradiance on a horizontal plane, and direct normal irradiance, in W/m².
struct Irradiance {
  double ghi = 0;
  double dni = 0;
  double dhi = 0;
};

/// Linke turbidity through the year.
class Turbidity {
 public:
  Turbidity() : Turbidity(3.5) {}
  explicit Turbidity(double all_year) { monthly_.fill(all_year); }
  explicit Turbidity(const std::array<double, 12>& monthly) : monthly_(monthly) {}

  /// Linear between the middles of the months, so that the clear sky never jumps.
  [[nodiscard]] double at(Time time) const;

 private:
  std::array<double, 12> monthly_{};
};

/// Relative optical air mass at sea level (Kasten and Young):
///   1 / (cos z + 0.50572 (96.07995 - z°)^-1.6364)
/// Below the horizon it keeps the horizon's value, about 38.
[[nodiscard]] double air_mass(double cos_zenith);

/// The ESRA clear sky, with m the air mass times `pressure_ratio` and T the Linke turbidity:
///   DNI = 1367 Fn exp(-0.8662 T m δ(m)),  DHI = 1367 Fn Td(T) (A0 + A1 cos z + A2 cos² z)
/// All zero with the sun below the horizon.
[[nodiscard]] Irradiance esra(const Position& sun, double turbidity, double pressure_ratio = 1);

}  // namespace pampero::sun
