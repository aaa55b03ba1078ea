#pragma once

#include <optional>

#include "config/config.h"
#include "core/table.h"
#include "pampero/v1/models.pb.h"
#include "services/pv/plant_model.h"

namespace pampero::pv_service {

/// How much of a plant's history is fitted to.
[[nodiscard]] Duration plant_history_span(const config::Site& site);

/// Fits both models to the rows that pass quality control, against the plant's measured GTI, else
/// its GHI, else the satellite's. Nothing is returned with under three days of power beside light.
///
/// With a `report` it adds a section: what was removed, what was fitted, and where the data
/// contradict the configuration.
std::optional<PlantModel> fit_plant(const config::Site& site, const Table& rows,
                                    v1::FitReport* report);

}  // namespace pampero::pv_service
