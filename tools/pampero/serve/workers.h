#pragma once

#include <string>
#include <vector>

#include "archive/archive.h"
#include "config/config.h"
#include "live/worker.h"

namespace pampero::cli {

/// The loops that make up one service. On the queue in the store they have subscribed already, so
/// that they miss nothing from a service that starts before them.
[[nodiscard]] std::vector<live::Worker> workers_of(const std::string& service,
                                                   const config::Config& config,
                                                   const live::Ports& ports,
                                                   archive::Archive& archive);

/// A loop that keeps the process from being ready while the bus or a store is out of reach.
[[nodiscard]] live::Worker connection_check(const std::string& service, const live::Ports& ports,
                                            archive::Archive& archive);

}  // namespace pampero::cli
