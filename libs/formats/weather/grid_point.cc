#include "formats/weather/grid_point.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>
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
      : latitudes_(message.numbers("latitudes")),
        longitudes_(message.numbers("longitudes")),
        alternates_(message.number("alternativeRowScanning") == 1) {
    const bool by_columns = message.number("jPointsAreConsecutive") == 1;
    line_ = static_cast<std::size_t>(
        std::max(message.number(by_columns ? "Nj" : "Ni").value_or(0), 0L));
    x_stride_ = by_columns ? line_ : 1;
    if (latitudes_.empty() || latitudes_.size() != longitudes_.size()) {
      throw InputError("the GRIB grid has no points; download the file again");
    }
    for (std::uint32_t i = 0; i < latitudes_.size(); ++i) {
      bands_[band_of(latitudes_[i])].points.push_back(i);
    }
  }

  [[nodiscard]] Location at(std::size_t i) const { return {latitudes_[i], longitudes_[i]}; }

  /// Searches the bands of latitude outwards from the place's own, while one can be nearer.
  [[nodiscard]] std::size_t nearest(const Location& place) {
    Nearest best;
    const int own = band_of(place.latitude);
    for (int away = 0; away < kBands && radians((away - 1) * kBandDeg) < best.distance; ++away) {
      if (own + away < kBands) search(own + away, place, best);
      if (away > 0 && own >= away) search(own - away, place, best);
    }
    return best.index;
  }

  /// Where a point's value is stored. NOAA's National Blend runs every second line backwards,
  /// which ecCodes leaves out of the points' positions.
  [[nodiscard]] std::size_t stored_at(std::size_t i) const {
    if (!alternates_ || line_ == 0 || i / line_ % 2 == 0) return i;
    return i - i % line_ + (line_ - 1 - i % line_);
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
  static constexpr double kBandDeg = 0.05;
  static constexpr int kBands = 3601;

  struct Nearest {
    std::size_t index = 0;
    double distance = std::numeric_limits<double>::infinity();
  };

  /// The points of one band of latitude, by longitude once it has been searched.
  struct Band {
    std::vector<std::uint32_t> points;
    bool is_sorted = false;
  };

  static int band_of(double latitude) {
    return latitude > -90 ? static_cast<int>((std::min(latitude, 90.0) + 90) / kBandDeg) : 0;
  }

  static double east_of_zero(double longitude) {
    return longitude - 360 * std::floor(longitude / 360);
  }

  void search(int band, const Location& place, Nearest& best) {
    std::vector<std::uint32_t>& points = bands_[band].points;
    if (points.empty()) return;
    const auto longitude = [&](std::uint32_t i) { return east_of_zero(longitudes_[i]); };
    if (!std::exchange(bands_[band].is_sorted, true)) std::ranges::sort(points, {}, longitude);
    const std::size_t count = points.size();
    const std::size_t start =
        std::ranges::lower_bound(points, east_of_zero(place.longitude), {}, longitude) -
        points.begin();
    for (const bool eastwards : {true, false}) {
      for (std::size_t taken = 0; taken < count; ++taken) {
        const std::size_t i =
            points[(eastwards ? start + taken : start + count - 1 - taken) % count];
        // No point further along is nearer than this one's meridian.
        const double turn = std::abs(std::remainder(longitudes_[i] - place.longitude, 360));
        const double least =
            std::cos(radians(place.latitude)) * std::sin(radians(std::min(turn, 90.0)));
        if (least > best.distance) break;
        const double distance = Displacement(place, at(i)).distance;
        if (std::pair(distance, i) < std::pair(best.distance, best.index)) best = {i, distance};
      }
    }
  }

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
  bool alternates_;
  std::vector<Band> bands_ = std::vector<Band>(kBands);
};

void require_coordinates(const std::string& grid_type) {
  if (grid_type == "unstructured_grid") {
    throw InputError(
        "its grid is unstructured, as global ICON's icosahedral one is, and holds no coordinates; "
        "take a product in latitude and longitude, such as ICON-EU, or regrid it with cdo");
  }
  if (grid_type == "sh") {
    throw InputError("it holds spherical harmonics; ask for a grid in latitude and longitude");
  }
}

}  // namespace

GridPoints find_grid_points(const GribMessage& message, std::span<const Location> places) {
  const std::string type = message.text("gridType");
  require_coordinates(type);
  const bool is_projected = !type.starts_with("regular_") && !type.starts_with("reduced_");
  const double reversal = message.number("iScansNegatively") == 1 ? std::numbers::pi : 0;
  ModelGrid grid(message);
  GridPoints points;
  for (const Location& place : places) {
    const std::size_t index = grid.nearest(place);
    Location found = grid.at(index);
    found.longitude = std::remainder(found.longitude, 360);
    // Inside the grid, the nearest point is at most half a diagonal away.
    const double distance = Displacement(place, found).distance;
    if (distance > 0.75 * grid.spacing(index)) {
      throw InputError(
          fmt::format("{},{} is outside the grid, whose nearest point is {:.2f},{:.2f}, {:.0f} km "
                      "away; check the latitude and longitude",
                      place.latitude, place.longitude, found.latitude, found.longitude,
                      distance * kEarthRadiusKm));
    }
    points.indices.push_back(grid.stored_at(index));
    points.locations.push_back(found);
    if (is_projected) points.rotation_rad.push_back(grid.x_angle(index) + reversal);
  }
  return points;
}

}  // namespace pampero::formats
