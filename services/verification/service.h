#pragma once

#include <memory>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::verification_service {

/// Scores every forecast against the measurements and the later scans, as they arrive.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

}  // namespace pampero::verification_service
