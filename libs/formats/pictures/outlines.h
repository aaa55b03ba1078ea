#pragma once

#include <vector>

#include "core/location.h"
#include "imagery/grid.h"

/// The world's coasts and land borders, from Natural Earth at 1:50 million: good to a few km.
namespace pampero::formats {

struct Outline {
  /// Otherwise it is a closed ring around land, or around a sea within it. Rings are cut at the
  /// date line, and run along it there.
  bool is_border = false;
  imagery::Bounds bounds;
  std::vector<Location> points;
};

[[nodiscard]] const std::vector<Outline>& outlines();

struct TracedLine {
  bool is_border = false;
  std::vector<imagery::Pixel> pixels;
};

/// The stretches of them that a satellite's image shows. Each may end just outside it.
[[nodiscard]] std::vector<TracedLine> trace_outlines(const imagery::Grid& grid);

}  // namespace pampero::formats
