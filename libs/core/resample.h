#pragma once

#include <span>

#include "core/table.h"

namespace pampero {

/// The share of a step that a column's values must cover for their mean to stand for the step.
inline constexpr double kLeastCoverage = 0.75;

/// Means over the steps that end on multiples of `step`. Each row counts for the time that its
/// interval shares with the step, so energy is conserved, and a row longer than the step gives
/// its value to every step inside it. A value is missing below kLeastCoverage, and a step with no
/// value gets no row. `wind_direction` is the direction of the mean of unit vectors.
///
/// A table that is already at `step` is returned as it is, even if its stamps are offset, as in a
/// half-hour zone. One whose interval is unknown is taken to be at `step`. It holds one run or
/// none.
[[nodiscard]] Table resample(const Table& table, Duration step);

/// Turns readings taken at an instant into means over the interval that ends at each: the mean of
/// a reading and the one an interval before it, or missing when there is none.
[[nodiscard]] Table instants_to_means(const Table& instants);

/// The usual spacing of ascending times, whatever their gaps; zero for fewer than two. A step
/// back, as from one weather run to the next, is passed over.
[[nodiscard]] Duration usual_interval(std::span<const Time> times);

}  // namespace pampero
