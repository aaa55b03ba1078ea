#pragma once

#include "config/config.h"
#include "image_state/ground_models.h"
#include "pampero/v1/models.pb.h"
#include "service/handler.h"

namespace pampero::imagecast_service {

/// Saves what the region's scans have taught as its model, fits its ground, and reports on both.
[[nodiscard]] v1::FitSection fit_region(const config::Region& region, service::Context& context,
                                        image_state::GroundModels& grounds);

}  // namespace pampero::imagecast_service
