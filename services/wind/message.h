#pragma once

#include <span>

#include "config/config.h"
#include "pampero/v1/forecast.pb.h"
#include "services/wind/models.h"
#include "wind/forecast.h"

namespace pampero::wind_service {

struct RunRequest {
  wind::Method method = wind::Method::kAuto;
  wind::Situation situation;
  std::span<const double> levels;
  Time now;
};

/// Runs the model and gives the forecast in MW, with its paths, day energies and ramps.
[[nodiscard]] v1::Forecast run_forecast(const config::Site& site, const ModelInUse& in_use,
                                        RunRequest request);

}  // namespace pampero::wind_service
