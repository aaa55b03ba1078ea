#include "formats/weather/grid_point.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "core/error.h"
#include "formats/weather/grib_message.h"

namespace pampero::formats {
namespace {

constexpr double kEarthRadiusKm = 6371;

/// Where one place lies from another, in Earth radii: along that one's east and north, and in all.
struct Displacement {
  Displacement(const Location& from, const Location& to) {
    const double from_latitude = radians(from.latitude);
    const double to_latitude = radians(to.latitude);
    const double turn = radians(to.longitude - from.longitude);
    const double inward = std::cos(to_latitude) * std::cos(turn);
    east = std::cos(to_latitude) * std::sin(turn);
    north = std::sin(to_latitude) * std::cos(from_latitude) - inward * std::sin(from_latitude);
    const double up =
        std::sin(to_latitude) * std::sin(from_latitude) + inward * std::cos(from_latitude);
    distance = std::atan2(std::hypot(east, north), up);
  }

  double east;
  double north;
  double distance;
};

class ModelGrid {
 public:
  explicit ModelGrid(const GribMessage& message)
      : latitudes_(message.numbers("latitudes")), longitudes_(message.numbers("longitudes")) {
    const bool by_columns = message.number("jPointsAreConsecutive") == 1;
    line_ = static_cast<std::size_t>(
        std::max(message.number(by_columns ? "Nj" : "Ni").value_or(0), 0L));
    x_stride_ = by_columns ? line_ : 1;
    if (latitudes_.empty() || latitudes_.size() != longitudes_.size()) {
      throw InputError("the GRIB grid has no points; download the file again");
    }
  }

  [[nodiscard]] Location at(std::size_t i) const { return {latitudes_[i], longitudes_[i]}; }

  [[nodiscard]] std::size_t nearest(const Location& place) const {
    std::size_t best = 0;
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < latitudes_.size(); ++i) {
      if (std::abs(radians(latitudes_[i] - place.latitude)) >= least) continue;
      const double distance = Displacement(place, at(i)).distance;
      if (distance < least) {
        least = distance;
        best = i;
      }
    }
    return best;
  }

  /// The longer side of the cell at a point; infinite in a grid of one point.
  [[nodiscard]] double spacing(std::size_t i) const {
    double longest = 0;
    for (const std::size_t stride : {std::size_t{1}, line_}) {
      const auto [before, after] = neighbours(i, stride);
      const double back = Displacement(at(i), at(before)).distance;
      const double ahead = Displacement(at(i), at(after)).distance;
      // In a reduced grid the next point may be on the other side of the world.
      longest = std::max(longest, before == i || after == i ? back + ahead : std::min(back, ahead));
    }
    return longest > 0 ? longest : std::numeric_limits<double>::infinity();
  }

  /// From east to the direction in which the points are stored along x.
  [[nodiscard]] double x_angle(std::size_t i) const {
    const auto [before, after] = neighbours(i, x_stride_);
    const Displacement back(at(i), at(before));
    const Displacement ahead(at(i), at(after));
    return std::atan2(ahead.north - back.north, ahead.east - back.east);
  }

 private:
  /// The points on either side of `i`, or `i` itself at the grid's edge.
  [[nodiscard]] std::pair<std::size_t, std::size_t> neighbours(std::size_t i,
                                                               std::size_t stride) const {
    const bool along_line = stride == 1 && line_ > 0;
    const bool is_first = i < stride || (along_line && i % line_ == 0);
    const bool is_last = i + stride >= latitudes_.size() || (along_line && (i + 1) % line_ == 0);
    return {is_first ? i : i - stride, is_last ? i : i + stride};
  }

  std::vector<double> latitudes_;
  std::vector<double> longitudes_;
  /// How many points are stored in a line; 0 for a reduced grid.
  std::size_t line_;
  std::size_t x_stride_;
};

}  // namespace

GridPoint find_grid_point(const GribMessage& message, const Location& place) {
  const ModelGrid grid(message);
  GridPoint point{.index = grid.nearest(place)};
  point.location = grid.at(point.index);
  point.location.longitude = std::remainder(point.location.longitude, 360);
  // Inside the grid, the nearest point is at most half a diagonal away.
  const double distance = Displacement(place, point.location).distance;
  if (distance > 0.75 * grid.spacing(point.index)) {
    throw InputError(
        fmt::format("{},{} is outside the grid, whose nearest point is {:.2f},{:.2f}, {:.0f} km "
                    "away; check the "
                    "latitude and longitude",
                    place.latitude, place.longitude, point.location.latitude,
                    point.location.longitude, distance * kEarthRadiusKm));
  }
  const std::string type = message.text("gridType");
  if (!type.starts_with("regular_") && !type.starts_with("reduced_")) {
    const bool runs_west = message.number("iScansNegatively") == 1;
    point.rotation_rad = grid.x_angle(point.index) + (runs_west ? std::numbers::pi : 0);
  }
  return point;
}

}  // namespace pampero::formats
