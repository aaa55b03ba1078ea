#pragma once

#include <array>
#include <optional>

#include "imagery/grid.h"
#include "sun/position.h"

namespace pampero::nowcast {

/// The ground's planetary reflectance is the product of these with its four coefficients:
///   (1, cos z, sin z cos γ, sin z cos² γ) / (100 cos z)
/// γ is the angle between the sun and the satellite, and cos z is floored at 0.1.
using GroundTerms = std::array<float, 4>;

/// One place, as the satellite and the sun see it.
class Viewpoint {
 public:
  /// None for a place behind the limb, or a pixel in space.
  [[nodiscard]] static std::optional<Viewpoint> of(const imagery::Grid& grid,
                                                   const Location& place);
  [[nodiscard]] static std::optional<Viewpoint> of(const imagery::Grid& grid, imagery::Pixel pixel);

  /// Where the ground is seen. It may lie outside the image.
  [[nodiscard]] imagery::Pixel pixel() const { return pixel_; }
  [[nodiscard]] const sun::Observer& observer() const { return observer_; }

  [[nodiscard]] GroundTerms ground_terms(const sun::Position& sun) const;

  /// Where the satellite sees the cloud that shades this place, if it is `height_km` above it:
  /// towards the sun by the shadow's length, and away from the satellite by the parallax. A shadow
  /// counts as at most four times the height, since a lower sun gives mostly diffuse light.
  [[nodiscard]] imagery::Pixel shading_pixel(const sun::Position& sun, double height_km) const;

 private:
  Viewpoint(const imagery::Grid& grid, const Location& place, imagery::Pixel pixel);

  imagery::Pixel pixel_;
  sun::Observer observer_;
  sun::Position satellite_;
  imagery::Pixel altitude_shift_;
  std::array<imagery::Pixel, 3> shift_per_km_;  ///< East, north and up.
};

}  // namespace pampero::nowcast
