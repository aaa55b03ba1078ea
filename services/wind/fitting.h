#pragma once

#include "config/config.h"
#include "pampero/v1/models.pb.h"
#include "store/transaction.h"

namespace pampero::wind_service {

/// Fits and saves every farm's model on the history up to `until`, and adds a section on each to
/// the report. Throws InputError for a farm with too little history and no curve to run from.
void fit_farms(const config::Config& config, store::Transaction& store, Time until,
               v1::FitReport& report);

}  // namespace pampero::wind_service
