#pragma once

#include <memory>
#include <vector>

#include "config/config.h"
#include "services/ingest/watch/watch.h"

namespace pampero::ingest_service {

/// The watches of the sites' files of clear sky and measurements. In a replay, a row also waits for
/// its source's `delay`. `config` must outlive them.
[[nodiscard]] std::vector<std::unique_ptr<Watch>> watch_tables(const config::Config& config,
                                                               bool replay);

}  // namespace pampero::ingest_service
