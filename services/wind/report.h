#pragma once

#include <optional>

#include "pampero/v1/models.pb.h"
#include "services/wind/inputs.h"
#include "wind/comparison.h"

namespace pampero::wind_service {

/// All that fitting one farm found.
struct FarmFit {
  std::string weather_model;
  Screening screening;
  wind::ModelFit fit;
  std::optional<wind::Comparison> comparison;
};

[[nodiscard]] v1::FitSection report_on(const config::Site& site, const FarmFit& farm);

}  // namespace pampero::wind_service
