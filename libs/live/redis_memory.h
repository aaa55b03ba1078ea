#pragma once

#include "config/serve.h"
#include "live/metrics.h"

namespace pampero::live {

/// Sets the gauges of Redis's memory. They stay as they are if the server does not tell.
void measure_redis_memory(const config::Serve& serve, Metrics& metrics);

}  // namespace pampero::live
