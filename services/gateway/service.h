#pragma once

#include <memory>
#include <span>

#include "archive/archive.h"
#include "config/config.h"
#include "service/handler.h"

namespace pampero::gateway_service {

/// Refuses the forecasts that the archive cannot take.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

/// Puts messages that the handler has taken into the archive, many at a time.
void keep_forecasts(const config::Config& config, archive::Archive& archive,
                    std::span<const std::string_view> payloads, Time now);

}  // namespace pampero::gateway_service
