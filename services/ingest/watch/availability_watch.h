#pragma once

#include <memory>
#include <vector>

#include "config/config.h"
#include "services/ingest/watch/watch.h"

namespace pampero::ingest_service {

/// One for each site with an `availability` file. A change has the newest forecast made again.
[[nodiscard]] std::vector<std::unique_ptr<Watch>> watch_availability(const config::Config& config);

}  // namespace pampero::ingest_service
