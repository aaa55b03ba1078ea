#pragma once

#include <span>

#include "chain/track.h"
#include "history/availability.h"
#include "services/wind/stored_model.h"
#include "wind/forecast.h"

namespace pampero::wind_service {

/// The stages that follow the potential. Both are null for a simulation.
struct Finishing {
  chain::Track* track = nullptr;  ///< Also null for a farm with no meter, or a published method.
  const history::Availability* available = nullptr;
};

/// Adds an outlook to a forecast, in MW, with its paths, day energies and ramps.
void add_outlook(const chain::Occasion& occasion, const FarmModel& model,
                 const wind::Outlook& outlook, const Finishing& finishing, v1::Forecast& forecast);

/// Learns from the ramps that now have their readings.
void verify_ramps(const config::Site& site, const wind::Readings& readings, chain::Track& track);

}  // namespace pampero::wind_service
