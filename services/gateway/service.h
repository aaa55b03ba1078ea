#pragma once

#include <memory>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::gateway_service {

/// Puts every forecast into the archive and on the feed.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

}  // namespace pampero::gateway_service
