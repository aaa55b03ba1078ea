#pragma once

#include <optional>

#include "core/location.h"
#include "core/table.h"

/// What the meters of PV plants do at night.
namespace pampero::sources {

/// An inverter that sleeps writes no rows in the dark, so the steps in which it wakes and stops
/// would be too thinly covered. Those steps get rows of no power, for the times when the sun is
/// down; the night itself stays missing. Returns how many were added.
std::size_t complete_dawn_and_dusk(Table& measured, const Location& location, Duration step);

struct NightPower {
  std::size_t rows = 0;
  double most_mw = 0;
  /// Whether the power by day fits the sun, so that the clock is not the cause.
  bool clock_is_right = false;
};

/// The rows with over 2% of the capacity while the sun is 6° or more below the horizon. Nothing if
/// there are under three.
[[nodiscard]] std::optional<NightPower> find_night_power(const Table& measured,
                                                         const Location& location,
                                                         double capacity_mw);

}  // namespace pampero::sources
