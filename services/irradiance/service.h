#pragma once

#include <memory>

#include "config/config.h"
#include "runtime/handler.h"

namespace pampero::irradiance_service {

/// Forecasts the GHI at each station and PV plant, from its images, pyranometer and weather model.
/// `config` must outlive the handler.
[[nodiscard]] std::unique_ptr<runtime::Handler> make_handler(const config::Config& config);

}  // namespace pampero::irradiance_service
