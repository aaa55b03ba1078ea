#pragma once

#include "config/config.h"
#include "pampero/v1/pv.pb.h"
#include "store/store.h"

namespace pampero::pv_service {

/// Answers PvService.SimulatePlant. It only reads the store, and may be called from any thread.
/// Throws InputError for a bad request.
[[nodiscard]] v1::SimulatePlantResponse simulate_plant(const config::Config& config,
                                                       store::Store& store,
                                                       const v1::SimulatePlantRequest& request);

}  // namespace pampero::pv_service
