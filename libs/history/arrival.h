#pragma once

#include "config/config.h"
#include "pampero/v1/inputs.pb.h"

namespace pampero::history {

/// A run that came on the topic or over gRPC, put right by `weather::check_arrival`, with a warning
/// for each fault. One that Pampero has itself read or fetched was checked then, and is left alone.
/// Throws InputError for a malformed message.
[[nodiscard]] v1::WeatherRun checked_on_arrival(const config::Site& site, v1::WeatherRun run);

}  // namespace pampero::history
