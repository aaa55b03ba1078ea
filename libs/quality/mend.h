#pragma once

#include <span>
#include <vector>

#include "core/time.h"
#include "quality/plant_state.h"

namespace pampero::quality {

/// A plant's or a farm's past, at every step from `first` on, with kMissing in the gaps.
struct Past {
  Time first;
  Duration step{0};
  std::span<double> power;  ///< As a share of the capacity.
  /// What the weather runs said: the wind speed, or the clear-sky index.
  std::span<const double> weather;
  /// For a plant: its power under a clear sky, and the eastward part of the sun's direction.
  std::span<const double> clear;
  std::span<const double> sun_east;
};

struct Mending {
  std::size_t held = 0;        ///< Readings left out for lying under a limit that nobody recorded.
  std::size_t in_trouble = 0;  ///< Those left out for an outage.
  /// The change that has come to stay, to which the earlier readings were scaled.
  std::vector<Spell> lasting;
};

/// Makes the power what a sound plant of today's size would have given, so that a fit learns
/// nothing false. An extension counts as lasting after 5 days, and a loss after 30.
Mending mend(const Past& past);

}  // namespace pampero::quality
