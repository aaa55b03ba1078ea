#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/location.h"
#include "core/table.h"

namespace pampero::weather {

/// Checks the runs of one model against physics, each by itself, and puts them right in place. It
/// returns one sentence for each kind of fault, with what was done and in how many runs.
///
/// What has one reading is converted: light in J/m², summed or averaged since the run's start or
/// anew every 6 hours; water summed since the start; kelvins and pascals. Other impossible values
/// become missing, and so does all of a run's light if it does not fit the sun at `place`, unless
/// by at most 90 minutes. Without a place, only the sun's greatest strength bounds the light.
///
/// Runs that have been through it pass unchanged.
[[nodiscard]] std::vector<std::string> check_arrival(Table& runs,
                                                     const std::optional<Location>& place);

}  // namespace pampero::weather
