#pragma once

#include <memory>

#include "config/config.h"
#include "runtime/handler.h"

namespace pampero::motion_service {

/// Finds how the clouds of each new frame move. A repeated, late or empty frame is passed over.
[[nodiscard]] std::unique_ptr<runtime::Handler> make_handler(const config::Config& config);

}  // namespace pampero::motion_service
