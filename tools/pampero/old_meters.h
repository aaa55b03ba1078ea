#pragma once

#include "config/config.h"
#include "replay/inputs.h"

namespace pampero::cli {

/// Of the sites that go on from weather or scans while their meter is over a day behind `now`,
/// names the worst.
void warn_of_old_meters(const config::Config& config, const replay::Inputs& inputs, Time now);

}  // namespace pampero::cli
