#include "services/gateway/web/plain_map.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "formats/pictures/outlines.h"

namespace pampero::gateway_service {
namespace {

constexpr int kPlainColumns = 900;
constexpr int kPlainRows = 675;

/// An equirectangular view whose scale is true at its middle.
class MapFrame {
 public:
  explicit MapFrame(std::span<const Location> places) {
    // Natural Earth's 1:50 million looks coarse any closer.
    constexpr double kLeastHeightDeg = 6;
    constexpr double kMargin = 1.25;
    const auto [south, north] = std::ranges::minmax(places, {}, &Location::latitude);
    std::vector<double> east;
    for (const Location& place : places) east.push_back(std::remainder(place.longitude, 360));
    std::ranges::sort(east);
    east.push_back(east.front() + 360);
    // The frame leaves out the widest gap between the places, which need not be at the date line.
    std::size_t gap = 0;
    for (std::size_t i = 1; i + 1 < east.size(); ++i) {
      if (east[i + 1] - east[i] > east[gap + 1] - east[gap]) gap = i;
    }
    const double width = 360 - (east[gap + 1] - east[gap]);
    middle_ = {(south.latitude + north.latitude) / 2,
               std::remainder(east[gap + 1] + width / 2, 360)};
    const double narrowing = std::max(0.3, std::cos(radians(middle_.latitude)));
    const double height = std::max({kLeastHeightDeg, kMargin * (north.latitude - south.latitude),
                                    kMargin * width * narrowing * kPlainRows / kPlainColumns});
    rows_per_deg_ = kPlainRows / height;
    columns_per_deg_ = rows_per_deg_ * narrowing;
  }

  /// The longitude is taken as it is, so that a line stays whole.
  [[nodiscard]] imagery::Pixel pixel(double latitude, double longitude) const {
    return {kPlainColumns / 2.0 + (longitude - middle_.longitude) * columns_per_deg_,
            kPlainRows / 2.0 - (latitude - middle_.latitude) * rows_per_deg_};
  }
  [[nodiscard]] imagery::Pixel nearest_pixel(const Location& place) const {
    return pixel(place.latitude,
                 middle_.longitude + std::remainder(place.longitude - middle_.longitude, 360));
  }
  [[nodiscard]] imagery::Bounds bounds() const {
    const double across = kPlainColumns / columns_per_deg_ / 2;
    const double up = kPlainRows / rows_per_deg_ / 2;
    return {middle_.latitude - up, middle_.latitude + up, middle_.longitude - across,
            middle_.longitude + across};
  }

 private:
  Location middle_;
  double rows_per_deg_ = 0;
  double columns_per_deg_ = 0;
};

/// What lies outside the frame is pressed onto a margin around it, so that a ring stays a ring.
v1::PagePath clipped_outline(const formats::Outline& outline, const MapFrame& frame, double shift) {
  constexpr double kMargin = 10;
  std::vector<imagery::Pixel> kept;
  for (const Location& place : outline.points) {
    imagery::Pixel pixel = frame.pixel(place.latitude, place.longitude + shift);
    pixel = {std::clamp(pixel.column, -kMargin, kPlainColumns + kMargin),
             std::clamp(pixel.row, -kMargin, kPlainRows + kMargin)};
    if (!kept.empty()) {
      const imagery::Pixel last = kept.back();
      if (std::hypot(pixel.column - last.column, pixel.row - last.row) < 1) continue;
      const auto is_straight = [&](double imagery::Pixel::* axis) {
        return kept.size() > 1 && pixel.*axis == last.*axis &&
               last.*axis == kept[kept.size() - 2].*axis;
      };
      if (is_straight(&imagery::Pixel::column) || is_straight(&imagery::Pixel::row))
        kept.pop_back();
    }
    kept.push_back(pixel);
  }
  v1::PagePath path;
  for (const imagery::Pixel pixel : kept) add_point(path, pixel);
  return path;
}

void add_plain_outlines(v1::PageSky& map, const MapFrame& frame) {
  const imagery::Bounds seen = frame.bounds();
  for (const formats::Outline& outline : formats::outlines()) {
    const imagery::Bounds& own = outline.bounds;
    for (const double shift : {-360.0, 0.0, 360.0}) {
      if (own.north < seen.south || own.south > seen.north || own.east + shift < seen.west ||
          own.west + shift > seen.east) {
        continue;
      }
      v1::PagePath path = clipped_outline(outline, frame, shift);
      if (path.points_size() < 4) continue;
      *(outline.is_border ? map.add_borders() : map.add_coasts()) = std::move(path);
    }
  }
}

void add_plain_graticule(v1::PageSky& map, const MapFrame& frame) {
  const imagery::Bounds seen = frame.bounds();
  const double across = seen.east - seen.west;
  const int spacing = across < 14 ? 2 : across < 35 ? 5 : across < 70 ? 10 : across < 200 ? 30 : 60;
  const auto first_after = [&](double edge) {
    return static_cast<int>(std::ceil(edge / spacing)) * spacing;
  };
  const auto add_line = [&](const std::string& name, imagery::Pixel from, imagery::Pixel to) {
    v1::PagePath& line = *map.add_graticule();
    line.set_name(name);
    add_point(line, from);
    add_point(line, to);
  };
  for (int at = first_after(std::max(seen.south, -89.0)); at < std::min(seen.north, 90.0);
       at += spacing) {
    add_line(parallel_name(at), frame.pixel(at, seen.west), frame.pixel(at, seen.east));
  }
  for (int at = first_after(seen.west); at < seen.east; at += spacing) {
    add_line(meridian_name(at), frame.pixel(seen.south, at), frame.pixel(seen.north, at));
  }
}

}  // namespace

v1::PageSky plain_map(const config::Config& config, const Scope& scope,
                      std::span<const std::string> framed) {
  std::vector<const config::Site*> shown;
  for (const config::Site& site : config.sites) {
    if (site.location && scope.allows(site.id)) shown.push_back(&site);
  }
  std::vector<Location> places;
  for (const std::string& id : framed) {
    const auto& place = config.site(id).location;
    if (place && scope.allows(id)) places.push_back(*place);
  }
  if (places.empty()) {
    for (const config::Site* site : shown) places.push_back(*site->location);
  }
  v1::PageSky map;
  if (places.empty()) return map;

  const MapFrame frame(places);
  map.set_columns(kPlainColumns);
  map.set_rows(kPlainRows);
  add_plain_outlines(map, frame);
  add_plain_graticule(map, frame);
  for (const config::Site* site : shown) {
    const imagery::Pixel at = frame.nearest_pixel(*site->location);
    if (at.column < 0 || at.column > kPlainColumns || at.row < 0 || at.row > kPlainRows) continue;
    v1::PagePath& point = *map.add_sites();
    point.set_name(site->id);
    add_point(point, at);
  }
  return map;
}

void add_point(v1::PagePath& path, imagery::Pixel pixel) {
  path.add_points(static_cast<float>(std::round(pixel.column * 10) / 10));
  path.add_points(static_cast<float>(std::round(pixel.row * 10) / 10));
}

std::string parallel_name(double latitude) {
  return fmt::format("{}°{}", std::abs(latitude), latitude < 0 ? 'S' : 'N');
}

std::string meridian_name(double longitude) {
  const double east = std::remainder(longitude, 360);
  return fmt::format("{}°{}", std::abs(east), east < 0 ? 'W' : 'E');
}

}  // namespace pampero::gateway_service
