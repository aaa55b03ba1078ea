#pragma once

#include <optional>
#include <set>
#include <string>

#include "archive/archive.h"
#include "config/config.h"
#include "live/clock.h"
#include "live/secret_watch.h"

namespace pampero::cli {

/// Runs the services until SIGTERM or SIGINT, and then drains: each ends the batch that it is on
/// and hands its partitions over. An outage of the store or the bus is waited out, at the start
/// too. When one of the `secrets` is renewed, it drains and starts again.
void run_services(const config::Config& config, const std::set<std::string>& services,
                  archive::Archive& archive, const std::optional<live::Replay>& replay,
                  live::SecretWatch secrets);

}  // namespace pampero::cli
