#pragma once

#include <memory>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::irradiance_service {

/// Forecasts the GHI at each station and PV plant, from its images, pyranometer and weather model.
/// `config` must outlive the handler.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

}  // namespace pampero::irradiance_service
