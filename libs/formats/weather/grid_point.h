#pragma once

#include <cstddef>

#include "core/location.h"

namespace pampero::formats {

class GribMessage;

/// The point of a model's grid that is nearest a place.
struct GridPoint {
  std::size_t index = 0;
  Location location;
  /// From east to the grid's x axis, anticlockwise.
  double rotation_rad = 0;
};

/// Works from the points' own positions, so for any projection. Throws InputError for a place
/// outside the grid.
[[nodiscard]] GridPoint find_grid_point(const GribMessage& message, const Location& place);

}  // namespace pampero::formats
