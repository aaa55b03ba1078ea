#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/location.h"

namespace pampero::formats {

class GribMessage;

/// The points of a model's grid that are nearest some places.
struct GridPoints {
  /// Among a message's values.
  std::vector<std::size_t> indices;
  std::vector<Location> locations;
  /// From east to the grid's x axis, anticlockwise. Empty where that axis points east.
  std::vector<double> rotation_rad;
};

/// Works from the points' own positions, so for any projection. Throws InputError for a place
/// outside the grid, or a grid with no positions.
[[nodiscard]] GridPoints find_grid_points(const GribMessage& message,
                                          std::span<const Location> places);

}  // namespace pampero::formats
