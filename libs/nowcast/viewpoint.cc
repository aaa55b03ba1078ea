#include "nowcast/viewpoint.h"

#include <algorithm>
#include <cmath>

#include "imagery/sunlight.h"

namespace pampero::nowcast {
namespace {

/// From where one point is seen to where another is. Nothing if either is behind the limb.
imagery::Pixel shift_between(const imagery::Grid& grid, const Location& from, const Location& to) {
  const auto start = grid.projection.angles(from);
  const auto end = grid.projection.angles(to);
  if (!start || !end) return {};
  return {(end->x - start->x) / grid.step.x, (end->y - start->y) / grid.step.y};
}

}  // namespace

std::optional<Viewpoint> Viewpoint::of(const imagery::Grid& grid, const Location& place) {
  const auto pixel = grid.pixel(place);
  if (!pixel) return std::nullopt;
  return Viewpoint(grid, place, *pixel);
}

std::optional<Viewpoint> Viewpoint::of(const imagery::Grid& grid, imagery::Pixel pixel) {
  const auto place = grid.location(pixel);
  if (!place) return std::nullopt;
  return Viewpoint(grid, *place, pixel);
}

Viewpoint::Viewpoint(const imagery::Grid& grid, const Location& place, imagery::Pixel pixel)
    : pixel_(pixel), observer_(place) {
  const imagery::ViewAngles view = grid.projection.view(place);
  const double sin_zenith = std::sin(radians(view.zenith_deg));
  satellite_ = {sin_zenith * std::sin(radians(view.azimuth_deg)),
                sin_zenith * std::cos(radians(view.azimuth_deg)),
                std::cos(radians(view.zenith_deg))};

  constexpr double kDegreesPerKm = 1 / 111.2;
  const auto [latitude, longitude, altitude_m] = place;
  const double east = kDegreesPerKm / std::cos(radians(latitude));
  altitude_shift_ = shift_between(grid, {latitude, longitude, 0}, place);
  shift_per_km_ = {shift_between(grid, place, {latitude, longitude + east, altitude_m}),
                   shift_between(grid, place, {latitude + kDegreesPerKm, longitude, altitude_m}),
                   shift_between(grid, place, {latitude, longitude, altitude_m + 1000})};
}

GroundTerms Viewpoint::ground_terms(const sun::Position& sun) const {
  const double cos_zenith = std::clamp<double>(sun.cos_zenith, imagery::kLowestCosZenith, 1);
  const double sin_zenith = std::sqrt(1 - cos_zenith * cos_zenith);
  const double cos_gamma = sun.east * satellite_.east + sun.north * satellite_.north +
                           sun.cos_zenith * satellite_.cos_zenith;
  const auto term = [&](double value) { return static_cast<float>(value / (100 * cos_zenith)); };
  return {term(1), term(cos_zenith), term(sin_zenith * cos_gamma),
          term(sin_zenith * cos_gamma * cos_gamma)};
}

imagery::Pixel Viewpoint::shading_pixel(const sun::Position& sun, double height_km) const {
  const double slant_km = height_km / std::max(sun.cos_zenith, 0.25);
  const std::array km{sun.east * slant_km, sun.north * slant_km, height_km};
  imagery::Pixel seen{pixel_.column + altitude_shift_.column, pixel_.row + altitude_shift_.row};
  for (std::size_t axis = 0; axis < km.size(); ++axis) {
    seen.column += km[axis] * shift_per_km_[axis].column;
    seen.row += km[axis] * shift_per_km_[axis].row;
  }
  return seen;
}

}  // namespace pampero::nowcast
