#pragma once

#include <string>

#include "config/config.h"
#include "models/store.h"
#include "wind/model.h"

namespace pampero::wind_service {

inline constexpr std::uint32_t kModelFormat = 1;

struct FarmModel {
  wind::Model model;
  /// As `settings_of` gave them at the fit.
  std::string settings;
};

/// Each method has a model of its own, so that trying one does not disturb another.
[[nodiscard]] models::ModelName model_name(const config::Site& site);

/// The settings with which a model stands or falls.
[[nodiscard]] std::string settings_of(const config::Site& site);

void save_farm_model(store::Transaction& store, const config::Site& site, const wind::Model& model,
                     Time fitted_until);

/// Throws InputError for a damaged model.
[[nodiscard]] FarmModel decode_farm_model(const v1::StoredModel& stored);

}  // namespace pampero::wind_service
