#pragma once

#include <memory>
#include <vector>

#include "config/config.h"
#include "services/ingest/watch/watch.h"

namespace pampero::ingest_service {

/// The watches of the sites' weather files. In a replay, a run waits for its `known_time`. `config`
/// must outlive them.
[[nodiscard]] std::vector<std::unique_ptr<Watch>> watch_weather(const config::Config& config,
                                                                bool replay);

}  // namespace pampero::ingest_service
