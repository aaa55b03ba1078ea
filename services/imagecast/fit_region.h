#pragma once

#include "config/config.h"
#include "pampero/v1/models.pb.h"
#include "runtime/handler.h"
#include "runtime/nowcasts/ground_models.h"

namespace pampero::imagecast_service {

/// Saves what the region's scans have taught as its model, fits its ground, and reports on both.
[[nodiscard]] v1::FitSection fit_region(const config::Region& region, runtime::Context& context,
                                        runtime::GroundModels& grounds);

}  // namespace pampero::imagecast_service
