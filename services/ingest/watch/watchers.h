#pragma once

#include <vector>

#include "config/config.h"
#include "live/worker.h"

namespace pampero::ingest_service {

/// The loops that bring the outside world in: one for the sites, and one for each region, since a
/// download may take long. `config` must outlive them.
[[nodiscard]] std::vector<live::Worker> make_watchers(const config::Config& config,
                                                      const live::Ports& ports);

}  // namespace pampero::ingest_service
