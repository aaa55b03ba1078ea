#pragma once

#include <memory>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::portfolio_service {

/// Totals the power forecasts of each portfolio's members, and their measurements.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

}  // namespace pampero::portfolio_service
