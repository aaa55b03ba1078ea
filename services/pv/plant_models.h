#pragma once

#include "config/config.h"
#include "models/store.h"
#include "services/pv/plant_model.h"
#include "sitecast/refit.h"

namespace pampero::pv_service {

/// The plants' fitted models in the store: it loads them, and fits them when they are due.
class PlantModels {
 public:
  PlantModels();

  /// The stored model if it was fitted under the present configuration, or else the nameplate.
  [[nodiscard]] PlantInUse stored(const store::Transaction& store, const config::Site& site);

  /// The same for a run at `time`, after a fit if one is due.
  [[nodiscard]] PlantInUse current(store::Transaction& store, const config::Site& site, Time time);

  /// `report` may be null.
  static void fit(store::Transaction& store, const config::Site& site, Time until,
                  v1::FitReport* report);

 private:
  struct Kept {
    sitecast::RefitTerms terms;
    PlantModel model;
  };

  static Kept decode(const v1::StoredModel& stored);

  models::ModelCache<Kept> cache_;
};

}  // namespace pampero::pv_service
