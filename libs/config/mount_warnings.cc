#include "config/mount_warnings.h"

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <optional>

namespace pampero::config {
namespace {

/// What is odd about one of a site's mounts, if anything.
using MountDoubt = std::optional<std::string> (*)(const Site&, const pv::Mount&);

bool looks_like_radians(const pv::FixedMount& fixed) {
  return fixed.tilt_deg > 0 && fixed.tilt_deg < 1.58 && fixed.azimuth_deg < 2 * std::numbers::pi &&
         fixed.tilt_deg != std::round(fixed.tilt_deg) &&
         (fixed.azimuth_deg == 0 || fixed.azimuth_deg != std::round(fixed.azimuth_deg));
}

std::optional<std::string> doubt_radians(const Site& /*site*/, const pv::Mount& mount) {
  const auto* fixed = std::get_if<pv::FixedMount>(&mount);
  if (fixed == nullptr || !looks_like_radians(*fixed)) return std::nullopt;
  return fmt::format(
      "has tilt_deg {:g} and azimuth_deg {:g}, which look like radians; give degrees",
      fixed->tilt_deg, fixed->azimuth_deg);
}

std::optional<std::string> doubt_pole(const Site& site, const pv::Mount& mount) {
  constexpr double kSteep = 15;
  constexpr double kUpright = 70;
  constexpr double kWidestFromPole = 60;
  // Near the equator the sun is on both sides, and a gentle slope may face either.
  constexpr double kLeastLatitude = 5;
  constexpr double kLeastLatitudeAndTilt = 30;
  const auto* fixed = std::get_if<pv::FixedMount>(&mount);
  if (fixed == nullptr || fixed->tilt_deg < kSteep) return std::nullopt;
  if (site.solar.plant.bifaciality > 0 && fixed->tilt_deg >= kUpright) return std::nullopt;
  const double latitude = site.location->latitude;
  const double from_pole = std::remainder(fixed->azimuth_deg - (latitude < 0 ? 180 : 0), 360);
  if (std::abs(from_pole) > kWidestFromPole || std::abs(latitude) < kLeastLatitude ||
      std::abs(latitude) + fixed->tilt_deg < kLeastLatitudeAndTilt) {
    return std::nullopt;
  }
  return fmt::format(
      "faces the pole, with azimuth_deg {:g} and tilt_deg {:g} at latitude {:g}. Here north is 0 "
      "and south is 180; if your azimuth counts from the south, write {:g}",
      fixed->azimuth_deg, fixed->tilt_deg, latitude, std::fmod(fixed->azimuth_deg + 180, 360));
}

std::optional<std::string> doubt_axis(const Site& /*site*/, const pv::Mount& mount) {
  constexpr double kWidestFromEast = 20;
  const auto* tracker = std::get_if<pv::Tracker>(&mount);
  if (tracker == nullptr ||
      std::abs(std::remainder(tracker->axis_azimuth_deg - 90, 180)) > kWidestFromEast) {
    return std::nullopt;
  }
  return fmt::format(
      "has rows that run east to west, with axis_azimuth_deg {:g}; for panels that turn from east "
      "to west, write 180",
      tracker->axis_azimuth_deg);
}

/// Only if it holds for most of the panels: a roof may well have a side that faces the pole.
std::optional<std::string> doubt_plant(const Site& site, MountDoubt doubt) {
  const pv::Plant& plant = site.solar.plant;
  if (plant.arrays.empty()) return doubt(site, plant.mount);
  std::optional<std::string> first;
  double share = 0;
  for (const pv::Array& array : plant.arrays) {
    auto found = doubt(site, array.mount);
    if (!found) continue;
    share += array.share;
    if (!first) first = std::move(found);
  }
  if (share < 0.501) return std::nullopt;
  return first;
}

}  // namespace

std::vector<std::string> mount_warnings(std::span<const Site> sites) {
  constexpr std::size_t kMostNamed = 5;
  std::vector<std::string> warnings;
  for (const MountDoubt doubt : {doubt_pole, doubt_radians, doubt_axis}) {
    std::string line;
    std::size_t count = 0;
    for (const Site& site : sites) {
      const auto found = site.kind == SiteKind::kPv ? doubt_plant(site, doubt) : std::nullopt;
      if (!found) continue;
      if (++count == 1) {
        line = fmt::format("\"{}\" {}", site.id, *found);
      } else if (count <= kMostNamed) {
        line += fmt::format("{}\"{}\"", count == 2 ? ". Check also " : ", ", site.id);
      }
    }
    if (count > kMostNamed) line += fmt::format(" and {} more", count - kMostNamed);
    if (count > 0) warnings.push_back(std::move(line));
  }
  return warnings;
}

}  // namespace pampero::config
