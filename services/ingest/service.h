#pragma once

#include <memory>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::ingest_service {

/// Reads each ScanFile into a Frame of its region. `config` must outlive the handler.
[[nodiscard]] std::unique_ptr<service::Handler> make_handler(const config::Config& config);

}  // namespace pampero::ingest_service
