#pragma once

#include <span>
#include <string>

#include "bus/bus.h"
#include "live/metrics.h"

namespace pampero::live {

/// Counts the forecasts and fallbacks among a service's outputs, and times those made from a scan.
void count_forecasts(Metrics& metrics, const std::string& service,
                     std::span<const bus::Message> outputs);

}  // namespace pampero::live
