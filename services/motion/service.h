#pragma once

#include <memory>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::motion_service {

/// Finds how the clouds of each new frame move. A repeated, late or empty frame is passed over.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

}  // namespace pampero::motion_service
