#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/time.h"

namespace pampero::config {

class Section;

/// What is known of a wind farm beyond its capacity, and how it is forecast.
struct Wind {
  double hub_height_m = 100;
  /// The power law's exponent, for weather that gives the wind at one height only.
  double shear_exponent = 1.0 / 7;
  double cut_out_ms = 25;
  /// The whole farm's curve, which serves until there is history. It may be empty.
  std::vector<double> curve_speed_ms;
  std::vector<double> curve_power_mw;

  Duration refit_every = std::chrono::days{7};  ///< Zero leaves refitting to `pampero fit`.
  Duration fit_history = std::chrono::days{730};
  int neighbours = 8;  ///< The most other farms whose weather `auto` learns from.
  bool orders_by_fpe = false;
  int draws = 1000;

  /// The time between weather runs. If not given, it is told from the last few.
  std::optional<Duration> weather_interval;
  /// A run is late this long after its issue time and the weather's `delay`.
  Duration weather_grace = std::chrono::hours{1};

  int paths = 50;           ///< How many go into a forecast.
  double ramp_share = 0.2;  ///< Of the capacity.
  Duration ramp_window = std::chrono::hours{3};
  std::string energy_time_zone = "UTC";
};

[[nodiscard]] Wind read_wind(Section& site);

}  // namespace pampero::config
