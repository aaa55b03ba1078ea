#pragma once

#include <string>

#include "config/config.h"
#include "models/store.h"
#include "wind/model.h"

namespace pampero::wind_service {

inline constexpr std::uint32_t kModelFormat = 2;

/// What is fitted for a farm with one weather model's runs, or with none.
struct FarmModel {
  std::string weather_model;
  wind::Model model;
  /// Worked out from the model when they are first needed.
  mutable wind::PathLevels path_levels;
};

/// At least one, the best first.
using FarmModels = std::vector<FarmModel>;

[[nodiscard]] std::string encode(const FarmModels& models);

/// Throws InputError for a damaged model.
[[nodiscard]] FarmModels decode_farm_models(const v1::StoredModel& stored);

}  // namespace pampero::wind_service
