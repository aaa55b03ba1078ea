#pragma once

#include <variant>

#include "sun/position.h"
#include "sun/transposition.h"

namespace pampero::pv {

struct FixedMount {
  double tilt_deg = 0;
  double azimuth_deg = 180;  ///< The way that the panels face, clockwise from north.
};

/// Rows that turn about a horizontal axis, on level ground.
struct Tracker {
  double axis_azimuth_deg = 180;  ///< Along the axis, clockwise from north.
  double max_angle_deg = 60;
  /// The width of a row over the distance between rows.
  double ground_coverage = 0.35;
  /// Whether the rows turn back from a low sun, so as not to shade each other.
  bool backtracking = true;
};

using Mount = std::variant<FixedMount, Tracker>;

/// How far the rows are turned (Marion and Dobos 2013; Anderson and Mikofski 2020), right-handed
/// about the axis: positive is to the west for an axis that points south. They lie flat at night.
[[nodiscard]] double rotation_deg(const Tracker& tracker, const sun::Position& sun);

[[nodiscard]] sun::Plane plane_of(const Mount& mount, const sun::Position& sun);

/// The share of the panels' area that the sun reaches past the next row. It is 1 for a fixed
/// mount, whose rows are not known, and for a tracker that backtracks.
[[nodiscard]] double sunlit_share(const Mount& mount, const sun::Position& sun);

/// The sine of the sun's height as seen along the rows. The lower it is, the further each row's
/// shadow reaches up the next.
[[nodiscard]] double profile_height(const Mount& mount, const sun::Position& sun);

}  // namespace pampero::pv
