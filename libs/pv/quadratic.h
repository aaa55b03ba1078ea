#pragma once

#include <optional>
#include <span>

namespace pampero::pv {

/// Giacosa's (2020) plant: P = slope x + c x² for a GTI x up to `threshold`, and nominal power
/// above it. c follows from continuity; the printed values of c break it.
struct Quadratic {
  double nominal_mw = 0;
  double slope = 0;      ///< MW for each W/m².
  double threshold = 0;  ///< W/m².

  [[nodiscard]] double curvature() const;
  /// In MW, from 0 to nominal power.
  [[nodiscard]] double power(double gti) const;
};

/// Least squares, with the threshold sought from 400 to 4000 W/m²: a plant that never reaches its
/// nominal power has one beyond any real irradiance. Nothing is returned for fewer than 10 pairs.
[[nodiscard]] std::optional<Quadratic> fit_quadratic(std::span<const double> gti,
                                                     std::span<const double> power,
                                                     double nominal_mw);

/// The mean RMSE, in MW, of fits to random halves of the pairs on the other halves. Missing for
/// fewer than 20 pairs.
[[nodiscard]] double validate_quadratic(std::span<const double> gti, std::span<const double> power,
                                        double nominal_mw, int repeats = 20);

}  // namespace pampero::pv
