#pragma once

#include "bus/bus.h"
#include "config/config.h"
#include "pampero/v1/gateway_service.pb.h"
#include "services/gateway/caller.h"

namespace pampero::gateway_service {

/// Checks all of the readings, and only then publishes them. Throws InputError, Refusal or
/// Unavailable.
v1::SubmitMeasurementsResponse submit(const config::Config& config, bus::Bus& bus,
                                      const Caller& caller, Time now,
                                      const v1::SubmitMeasurementsRequest& request);

/// The same for planned availability. A row with no issue time is known from `now`.
[[nodiscard]] v1::SubmitAvailabilityResponse submit(const config::Config& config, bus::Bus& bus,
                                                    const Caller& caller, Time now,
                                                    const v1::SubmitAvailabilityRequest& request);

}  // namespace pampero::gateway_service
