#pragma once

#include <functional>

#include "core/period.h"
#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/inputs.pb.h"
#include "pampero/v1/models.pb.h"
#include "pampero/v1/score_sums.pb.h"
#include "replay/inputs.h"
#include "service/handler.h"

namespace pampero::replay {

struct HindcastObservers {
  /// Gets each forecast issued in the period.
  std::function<void(const v1::Forecast&)> forecast;
  /// Gets the satellite's and the portfolios' estimates, until the last forecast has run out.
  std::function<void(const v1::Measurements&)> estimates = [](const auto&) {};
  std::function<void(const v1::ImageErrors&)> image_errors = [](const auto&) {};
};

/// Fits on the data up to the period's start, then makes every run issued in it, each from only
/// what had arrived by then. Returns the report of that first fit.
v1::FitReport hindcast(const config::Config& config, const Inputs& inputs,
                       std::vector<service::Service> services, const Period& period,
                       const HindcastObservers& observers);

/// The longest `delay` of any input.
[[nodiscard]] Duration longest_delay(const Inputs& inputs);

}  // namespace pampero::replay
