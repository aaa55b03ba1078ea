#include "formats/pictures/outlines.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "core/error.h"

extern "C" const char pampero_land_shp[], pampero_borders_shp[];

namespace pampero::formats {
namespace {

template <typename Number>
Number number_at(const char* bytes, std::endian order = std::endian::little) {
  std::array<char, sizeof(Number)> copy{};
  std::copy_n(bytes, copy.size(), copy.begin());
  if (order != std::endian::native) std::ranges::reverse(copy);
  return std::bit_cast<Number>(copy);
}

Outline read_outline(const char* points, int count, bool is_border) {
  Outline outline{is_border, {.south = 90, .north = -90, .west = 180, .east = -180}};
  imagery::Bounds& box = outline.bounds;
  for (int i = 0; i < count; ++i) {
    const Location place{number_at<double>(points + 16 * i + 8),
                         number_at<double>(points + 16 * i)};
    box = {std::min(box.south, place.latitude), std::max(box.north, place.latitude),
           std::min(box.west, place.longitude), std::max(box.east, place.longitude)};
    outline.points.push_back(place);
  }
  return outline;
}

/// An ESRI shapefile of lines or polygons that is built into the program, and so is trusted.
/// Lengths are in 16-bit words.
void read_shapefile(const char* file, bool is_border, std::vector<Outline>& outlines) {
  constexpr int kFileCode = 9994;
  constexpr int kHeaderBytes = 100;
  const auto big = [](const char* at) { return number_at<std::int32_t>(at, std::endian::big); };
  require(big(file) == kFileCode, "the outlines are a shapefile");
  const char* end = file + 2 * big(file + 24);
  for (const char* record = file + kHeaderBytes; record < end; record += 8 + 2 * big(record + 4)) {
    const char* shape = record + 8;
    if (number_at<std::int32_t>(shape) == 0) continue;  // The null shape.
    const auto parts = number_at<std::int32_t>(shape + 36);
    const auto count = number_at<std::int32_t>(shape + 40);
    const char* starts = shape + 44;
    for (int part = 0; part < parts; ++part) {
      const auto from = number_at<std::int32_t>(starts + 4 * part);
      const auto to = part + 1 < parts ? number_at<std::int32_t>(starts + 4 * part + 4) : count;
      outlines.push_back(read_outline(starts + 4 * parts + 16 * from, to - from, is_border));
    }
  }
}

bool runs_along_date_line(const Location& from, const Location& to) {
  constexpr double kEdge = 179.999;
  return std::abs(from.longitude) > kEdge && std::abs(to.longitude) > kEdge;
}

bool may_cross(const imagery::Grid& grid, imagery::Pixel from, imagery::Pixel to) {
  return std::max(from.column, to.column) >= 0 && std::min(from.column, to.column) < grid.columns &&
         std::max(from.row, to.row) >= 0 && std::min(from.row, to.row) < grid.rows;
}

}  // namespace

const std::vector<Outline>& outlines() {
  static const std::vector<Outline> all = [] {
    std::vector<Outline> read;
    read_shapefile(pampero_land_shp, false, read);
    read_shapefile(pampero_borders_shp, true, read);
    return read;
  }();
  return all;
}

std::vector<TracedLine> trace_outlines(const imagery::Grid& grid) {
  std::vector<TracedLine> lines;
  for (const Outline& outline : outlines()) {
    std::optional<imagery::Pixel> last;
    bool is_drawing = false;
    for (std::size_t i = 0; i < outline.points.size(); ++i) {
      const auto next = grid.pixel(outline.points[i]);
      const bool is_seen = last && next && may_cross(grid, *last, *next) &&
                           !runs_along_date_line(outline.points[i - 1], outline.points[i]);
      if (is_seen && !is_drawing) lines.push_back({outline.is_border, {*last}});
      if (is_seen) lines.back().pixels.push_back(*next);
      is_drawing = is_seen;
      last = next;
    }
  }
  return lines;
}

}  // namespace pampero::formats
