#pragma once

#include <memory>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::pv_service {

/// Forecasts each PV plant's GTI and power, from its GHI forecasts and its own meter.
/// `config` must outlive the handler.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

}  // namespace pampero::pv_service
