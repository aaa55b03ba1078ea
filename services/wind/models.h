#pragma once

#include "models/shelf.h"
#include "services/wind/stored_model.h"

namespace pampero::wind_service {

using FarmShelf = models::Shelf<FarmModels>;

/// A farm's model is due every `refit_every`, and after some hours while it lacks history. One with
/// too little history and no curve to run from is not fitted. `config` must outlive the shelf.
[[nodiscard]] FarmShelf make_shelf(const config::Config& config);

/// What stands in before there is a fit.
[[nodiscard]] FarmModel unfitted_model(Method method);

}  // namespace pampero::wind_service
