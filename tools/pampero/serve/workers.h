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

/// Archive::check, with its outcome as a metric.
void check_archive(archive::Archive& archive, live::Metrics& metrics);

/// A loop that keeps the process from being ready while a store or the bus is out of reach. A lone
/// gateway still serves what is stored without the bus.
[[nodiscard]] live::Worker connection_check(const std::string& service, const live::Ports& ports,
                                            archive::Archive& archive);

}  // namespace pampero::cli
