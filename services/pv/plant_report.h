#pragma once

#include <span>

#include "config/config.h"
#include "core/table.h"
#include "pampero/v1/models.pb.h"
#include "pv/fit_response.h"
#include "services/pv/plant_model.h"

namespace pampero::pv_service {

/// Adds the fitted terms, each model's error on the records, and the curve. Unless it is `brief`,
/// the quadratic is also validated on random halves.
void describe_plant_fit(const config::Site& site, const PlantModel& model,
                        std::span<const pv::Record> records, bool brief, v1::FitSection& section);

/// Warns where the rows contradict the configured mount or capacity. `model` may be null.
void check_nameplate(const config::Site& site, const Table& rows, const PlantModel* model,
                     v1::FitSection& section);

}  // namespace pampero::pv_service
