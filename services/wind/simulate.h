#pragma once

#include "config/config.h"
#include "pampero/v1/wind_service.pb.h"
#include "store/store.h"

namespace pampero::wind_service {

/// Runs a farm's stored model on the caller's weather. It writes nothing, may be called from any
/// thread, and throws InputError for a request that cannot be answered.
[[nodiscard]] v1::SimulateWindResponse simulate(const config::Config& config, store::Store& store,
                                                const v1::SimulateWindRequest& request);

}  // namespace pampero::wind_service
