#pragma once

#include "models/shelf.h"
#include "services/pv/plant_model.h"

namespace pampero::pv_service {

/// The plants' fitted models in the store.
class PlantModels : public models::Shelf<PlantModel> {
 public:
  PlantModels();

  /// The nameplate where there is no model.
  [[nodiscard]] static PlantInUse in_use(const config::Site& site,
                                         const std::shared_ptr<const Fitted>& fitted) {
    return fitted ? PlantInUse::fitted(site, fitted->model, fitted->version)
                  : PlantInUse::nameplate(site);
  }
};

}  // namespace pampero::pv_service
