#pragma once

#include "core/method.h"
#include "core/time.h"
#include "wind/power_curve.h"
#include "wind/transfer.h"

/// Wind power from weather runs and a farm's own readings. Throughout this library, power is a
/// share of the farm's capacity and speeds are in m/s.
namespace pampero::wind {

/// What is known of a farm before any fitting.
struct Farm {
  Duration step = std::chrono::hours{1};
  Duration horizon = std::chrono::hours{48};
  Duration weather_delay{0};
  double hub_height_m = 100;
  /// The α of v2/v1 = (z2/z1)^α, where the weather gives the wind at one height only.
  double shear_exponent = 1.0 / 7;
  /// The turbines stop above this speed.
  double cut_out_ms = 25;
  /// The maker's curve, which serves until there is history. It may be empty.
  PowerCurve table;
  Criterion criterion = Criterion::kAic;
  std::size_t draws = 1000;
};

}  // namespace pampero::wind
