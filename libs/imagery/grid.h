#pragma once

#include <cstdint>
#include <optional>

#include "core/location.h"

namespace pampero::imagery {

/// The axis about which the instrument's outer gimbal turns: x for GOES, y for Meteosat and
/// Himawari.
enum class Sweep { kX, kY };

/// Where a geostationary instrument points, in radians from the nadir: x to the east, y to the
/// north.
struct ScanAngles {
  double x = 0;
  double y = 0;
};

/// The direction from a place to the satellite.
struct ViewAngles {
  double zenith_deg = 0;
  double azimuth_deg = 0;  ///< Clockwise from north, in [0, 360).
};

/// The Earth as seen from above the equator. The defaults are those of GOES-East.
struct Projection {
  double longitude = -75;        ///< Of the grid's origin, degrees east.
  double height_m = 35'786'023;  ///< Above the ellipsoid.
  double semi_major_m = 6'378'137;
  double semi_minor_m = 6'356'752.31414;
  Sweep sweep = Sweep::kX;

  /// None for a place behind the limb. The altitude counts: a cloud top's gives its parallax.
  [[nodiscard]] std::optional<ScanAngles> angles(const Location& location) const;
  /// The place on the ellipsoid, or none where the line of sight misses the Earth.
  [[nodiscard]] std::optional<Location> location(ScanAngles angles) const;
  [[nodiscard]] ViewAngles view(const Location& location) const;

  bool operator==(const Projection&) const = default;
};

/// A position in an image. Whole numbers are the centres of pixels.
struct Pixel {
  double column = 0;
  double row = 0;
};

/// A rectangle of pixels.
struct Window {
  int column = 0;
  int row = 0;
  int columns = 0;
  int rows = 0;

  [[nodiscard]] bool empty() const { return columns <= 0 || rows <= 0; }
  /// A continent or more at 1 km, which takes minutes to scan and gigabytes to remember.
  [[nodiscard]] bool is_vast() const { return area() > std::int64_t{8192} * 8192; }
  [[nodiscard]] std::int64_t area() const { return std::int64_t{columns} * rows; }
  bool operator==(const Window&) const = default;
};

/// An area between two parallels and two meridians, in degrees. It crosses the date line when
/// `west` is greater than `east`.
struct Bounds {
  double south = 0;
  double north = 0;
  double west = 0;
  double east = 0;
};

/// The ground covered by a step of one column and of one row.
struct PixelSize {
  double column_km = 0;
  double row_km = 0;
};

/// Pixels evenly spaced in scan angle. A frame's grid has north up and west to the left.
struct Grid {
  Projection projection;
  ScanAngles first;  ///< Of the centre of pixel (0, 0).
  ScanAngles step;   ///< From one column, and one row, to the next.
  int columns = 0;
  int rows = 0;

  /// Where the ground under a place is seen, whatever its altitude. The pixel may lie outside the
  /// image; there is none for a place behind the limb.
  [[nodiscard]] std::optional<Pixel> pixel(const Location& location) const;
  /// None for a pixel that looks into space.
  [[nodiscard]] std::optional<Location> location(Pixel pixel) const;
  [[nodiscard]] ScanAngles angles(Pixel pixel) const;
  /// Whether the nearest whole pixel is in the image.
  [[nodiscard]] bool contains(Pixel pixel) const;

  /// At the nadir, where pixels are smallest.
  [[nodiscard]] double nadir_pixel_km() const;
  /// At one pixel. In space, or on the limb, it is the size at the nadir.
  [[nodiscard]] PixelSize pixel_size(Pixel pixel) const;

  [[nodiscard]] Window whole() const { return {0, 0, columns, rows}; }
  /// The part of the image that shows `bounds` and `margin_km` around them; it may be empty.
  [[nodiscard]] Window window(const Bounds& bounds, double margin_km) const;
  [[nodiscard]] Grid cropped(const Window& window) const;
  /// With each `factor` × `factor` pixels as one. What is left over at the far edges is dropped.
  [[nodiscard]] Grid binned(int factor) const;

  /// The same view, to a twentieth of a pixel: products round their angles differently.
  bool operator==(const Grid& other) const;
};

}  // namespace pampero::imagery
