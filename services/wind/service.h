#pragma once

#include <memory>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::wind_service {

/// Forecasts each wind farm's power: for each weather run, or for each reading if it has no
/// weather. It refits on a schedule, and on a Tick it stands in for a run that is late.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

}  // namespace pampero::wind_service
