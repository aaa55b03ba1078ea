#pragma once

#include <memory>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::wind_service {

/// Forecasts each wind farm's power, for each of its readings and weather runs. `config` must
/// outlive the handler.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

}  // namespace pampero::wind_service
