#include "pv/mount.h"

#include <algorithm>
#include <cmath>

#include "core/missing.h"

namespace pampero::pv {
namespace {

/// The rotation that would face the sun best, in radians.
double ideal_rotation(const Tracker& tracker, const sun::Position& sun) {
  const double axis = radians(tracker.axis_azimuth_deg);
  return std::atan2(sun.east * std::cos(axis) - sun.north * std::sin(axis), sun.cos_zenith);
}

/// A fixed mount's plane, and the one that would stand upright on its foot.
struct FixedPlanes {
  FixedMount mount{.tilt_deg = kMissing};
  sun::Plane panels;
  sun::Plane upright;
};

/// A plant's mount is asked for at step after step.
const FixedPlanes& planes_of(const FixedMount& mount) {
  thread_local FixedPlanes last;
  if (mount.tilt_deg != last.mount.tilt_deg || mount.azimuth_deg != last.mount.azimuth_deg) {
    last = {mount, sun::Plane::facing(mount.tilt_deg, mount.azimuth_deg),
            sun::Plane::facing(90, mount.azimuth_deg)};
  }
  return last;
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
  if (const auto* fixed = std::get_if<FixedMount>(&mount)) return planes_of(*fixed).panels;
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
  const sun::Plane& upright = planes_of(*fixed).upright;
  const double ahead = std::max(sun.east * upright.east + sun.north * upright.north, 0.0);
  return sun.cos_zenith / std::sqrt(sun.cos_zenith * sun.cos_zenith + ahead * ahead);
}

}  // namespace pampero::pv
