#include "pv/mount.h"

#include <algorithm>
#include <cmath>

namespace pampero::pv {
namespace {

/// The rotation that would face the sun best, in radians.
double ideal_rotation(const Tracker& tracker, const sun::Position& sun) {
  const double axis = radians(tracker.axis_azimuth_deg);
  return std::atan2(sun.east * std::cos(axis) - sun.north * std::sin(axis), sun.cos_zenith);
}

}  // namespace

double rotation_deg(const Tracker& tracker, const sun::Position& sun) {
  if (sun.cos_zenith <= 0) return 0;
  double rotation = ideal_rotation(tracker, sun);
  const double room = std::cos(rotation) / tracker.ground_coverage;
  if (tracker.backtracking && room < 1) rotation -= std::copysign(std::acos(room), rotation);
  return std::clamp(degrees(rotation), -tracker.max_angle_deg, tracker.max_angle_deg);
}

sun::Plane plane_of(const Mount& mount, const sun::Position& sun) {
  if (const auto* fixed = std::get_if<FixedMount>(&mount)) {
    return sun::Plane::facing(fixed->tilt_deg, fixed->azimuth_deg);
  }
  const auto& tracker = std::get<Tracker>(mount);
  return sun::Plane::facing(rotation_deg(tracker, sun), tracker.axis_azimuth_deg + 90);
}

double sunlit_share(const Mount& mount, const sun::Position& sun) {
  const auto* tracker = std::get_if<Tracker>(&mount);
  if (tracker == nullptr || tracker->backtracking || sun.cos_zenith <= 0) return 1;
  const double ideal = ideal_rotation(*tracker, sun);
  const double shadow =
      tracker->ground_coverage * std::cos(ideal - radians(rotation_deg(*tracker, sun)));
  return std::min(std::cos(ideal) / shadow, 1.0);
}

double profile_height(const Mount& mount, const sun::Position& sun) {
  const auto* fixed = std::get_if<FixedMount>(&mount);
  if (fixed == nullptr) return std::cos(ideal_rotation(std::get<Tracker>(mount), sun));
  const double facing = radians(fixed->azimuth_deg);
  const double ahead = std::max(sun.east * std::sin(facing) + sun.north * std::cos(facing), 0.0);
  return sun.cos_zenith / std::sqrt(sun.cos_zenith * sun.cos_zenith + ahead * ahead);
}

}  // namespace pampero::pv
