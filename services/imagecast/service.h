#pragma once

#include <memory>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::imagecast_service {

/// Forecasts each site's cloud and reflectance from a region's Motion, and learns from how the
/// earlier forecasts turned out. While scans are missing, it answers each Tick with a fallback.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

}  // namespace pampero::imagecast_service
