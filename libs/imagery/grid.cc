#include "imagery/grid.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace pampero::imagery {
namespace {

constexpr double kKmPerDegree = 111.2;

/// Metres from the Earth's centre: x towards the satellite, y to its east, z to the north pole.
struct Point {
  double x;
  double y;
  double z;
};

double dot(const Point& a, const Point& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

double squared_axis_ratio(const Projection& projection) {
  const double ratio = projection.semi_major_m / projection.semi_minor_m;
  return ratio * ratio;
}

Point upward(const Projection& projection, const Location& location) {
  const double latitude = radians(location.latitude);
  const double longitude = radians(location.longitude - projection.longitude);
  return {std::cos(latitude) * std::cos(longitude), std::cos(latitude) * std::sin(longitude),
          std::sin(latitude)};
}

/// From the place whose vertical is `up` to the satellite.
Point to_satellite(const Projection& projection, const Point& up, double altitude_m) {
  const double flattened = 1 / squared_axis_ratio(projection);
  const double normal = projection.semi_major_m / std::sqrt(1 - (1 - flattened) * up.z * up.z);
  return {projection.semi_major_m + projection.height_m - (normal + altitude_m) * up.x,
          -(normal + altitude_m) * up.y, -(normal * flattened + altitude_m) * up.z};
}

double distance_km(const Location& a, const Location& b) {
  const double east = std::remainder(b.longitude - a.longitude, 360);
  return kKmPerDegree * std::hypot(east * std::cos(radians(a.latitude)), b.latitude - a.latitude);
}

/// `east` may come out beyond 180°, so that it is never less than `west`.
Bounds widened(const Bounds& bounds, double margin_km) {
  const double margin = margin_km / kKmPerDegree;
  const double poleward = std::min(std::max(std::abs(bounds.south), std::abs(bounds.north)), 80.0);
  const double sideways = margin / std::cos(radians(poleward));
  return {.south = std::max(bounds.south - margin, -90.0),
          .north = std::min(bounds.north + margin, 90.0),
          .west = bounds.west - sideways,
          .east = bounds.east + sideways + (bounds.east < bounds.west ? 360 : 0)};
}

}  // namespace

std::optional<ScanAngles> Projection::angles(const Location& location) const {
  const Point up = upward(*this, location);
  const Point back = to_satellite(*this, up, location.altitude_m);
  if (!(dot(back, up) > 0)) return std::nullopt;
  if (sweep == Sweep::kX) {
    return ScanAngles{std::atan2(-back.y, std::hypot(back.x, back.z)), std::atan2(-back.z, back.x)};
  }
  return ScanAngles{std::atan2(-back.y, back.x), std::atan2(-back.z, std::hypot(back.x, back.y))};
}

std::optional<Location> Projection::location(ScanAngles angles) const {
  const double cos_x = std::cos(angles.x);
  const double cos_y = std::cos(angles.y);
  const Point sight{-cos_x * cos_y, std::sin(angles.x) * (sweep == Sweep::kX ? 1 : cos_y),
                    std::sin(angles.y) * (sweep == Sweep::kX ? cos_x : 1)};
  const double ratio = squared_axis_ratio(*this);
  const double orbit = semi_major_m + height_m;

  // The nearer root of a range² − 2 b range + c = 0, where the line of sight meets the ellipsoid.
  const double a = 1 + (ratio - 1) * sight.z * sight.z;
  const double b = -orbit * sight.x;
  const double discriminant = b * b - a * (orbit * orbit - semi_major_m * semi_major_m);
  if (!(discriminant >= 0 && b > 0)) return std::nullopt;
  const double range = (b - std::sqrt(discriminant)) / a;

  const Point ground{orbit + range * sight.x, range * sight.y, range * sight.z};
  return Location{
      .latitude = degrees(std::atan2(ratio * ground.z, std::hypot(ground.x, ground.y))),
      .longitude = std::remainder(longitude + degrees(std::atan2(ground.y, ground.x)), 360)};
}

ViewAngles Projection::view(const Location& location) const {
  const Point up = upward(*this, location);
  const Point back = to_satellite(*this, up, location.altitude_m);
  const double turn = radians(location.longitude - longitude);
  const Point east{-std::sin(turn), std::cos(turn), 0};
  const Point north{-up.z * east.y, up.z * east.x, std::hypot(up.x, up.y)};
  const double eastward = dot(back, east);
  const double northward = dot(back, north);
  return {.zenith_deg = degrees(std::atan2(std::hypot(eastward, northward), dot(back, up))),
          .azimuth_deg = std::fmod(degrees(std::atan2(eastward, northward)) + 360, 360)};
}

std::optional<Pixel> Grid::pixel(const Location& location) const {
  const auto seen = projection.angles({location.latitude, location.longitude});
  if (!seen) return std::nullopt;
  return Pixel{(seen->x - first.x) / step.x, (seen->y - first.y) / step.y};
}

std::optional<Location> Grid::location(Pixel pixel) const {
  return projection.location(angles(pixel));
}

ScanAngles Grid::angles(Pixel pixel) const {
  return {first.x + pixel.column * step.x, first.y + pixel.row * step.y};
}

bool Grid::contains(Pixel pixel) const {
  return pixel.column > -0.5 && pixel.column < columns - 0.5 && pixel.row > -0.5 &&
         pixel.row < rows - 0.5;
}

double Grid::nadir_pixel_km() const { return std::abs(step.x) * projection.height_m / 1000; }

PixelSize Grid::pixel_size(Pixel pixel) const {
  const auto here = location(pixel);
  const auto beside = location({pixel.column + 1, pixel.row});
  const auto below = location({pixel.column, pixel.row + 1});
  if (!here || !beside || !below) return {nadir_pixel_km(), nadir_pixel_km()};
  return {distance_km(*here, *beside), distance_km(*here, *below)};
}

Window Grid::window(const Bounds& bounds, double margin_km) const {
  // A lattice rather than the corners: parallels bend in the image, and a corner may be hidden.
  constexpr int kSteps = 48;
  constexpr double kFar = std::numeric_limits<double>::infinity();
  const Bounds area = widened(bounds, margin_km);
  Pixel low{kFar, kFar};
  Pixel high{-kFar, -kFar};
  for (int i = 0; i <= kSteps; ++i) {
    for (int j = 0; j <= kSteps; ++j) {
      const auto seen = pixel({area.south + (area.north - area.south) * i / kSteps,
                               area.west + (area.east - area.west) * j / kSteps});
      if (!seen) continue;
      low = {std::min(low.column, seen->column), std::min(low.row, seen->row)};
      high = {std::max(high.column, seen->column), std::max(high.row, seen->row)};
    }
  }
  const auto within = [](double index, int count) {
    return static_cast<int>(std::clamp<double>(index, 0, count));
  };
  const int column = within(std::floor(low.column), columns);
  const int row = within(std::floor(low.row), rows);
  const Window found{column, row, within(std::ceil(high.column) + 1, columns) - column,
                     within(std::ceil(high.row) + 1, rows) - row};
  return found.empty() ? Window{} : found;
}

Grid Grid::cropped(const Window& window) const {
  return {projection, angles({1.0 * window.column, 1.0 * window.row}), step, window.columns,
          window.rows};
}

Grid Grid::binned(int factor) const {
  const double centre = (factor - 1) / 2.0;
  return {projection,
          angles({centre, centre}),
          {step.x * factor, step.y * factor},
          columns / factor,
          rows / factor};
}

bool Grid::operator==(const Grid& other) const {
  const auto agree_at = [&](Pixel corner) {
    const ScanAngles ours = angles(corner);
    const ScanAngles theirs = other.angles(corner);
    return std::abs(ours.x - theirs.x) <= std::abs(step.x) / 20 &&
           std::abs(ours.y - theirs.y) <= std::abs(step.y) / 20;
  };
  return projection == other.projection && columns == other.columns && rows == other.rows &&
         agree_at({0, 0}) && agree_at({1.0 * columns, 1.0 * rows});
}

}  // namespace pampero::imagery
