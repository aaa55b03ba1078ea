#pragma once

#include "config/config.h"

namespace pampero::bench {

/// Fits a configuration's farms on the data up to `from`, forecasts the runs in [from, to) without
/// any later reading, and prints the time taken and how well the intervals and ramps held.
void replay_farms(config::Config config, Time from, Time to);

}  // namespace pampero::bench
