#pragma once

#include "config/config.h"
#include "pampero/v1/inputs.pb.h"

namespace pampero::sources {

/// The rows of a site's `availability` table; none if it has no file. Throws InputError, with the
/// line, for a row that cannot be.
[[nodiscard]] v1::Availability read_availability(const config::Site& site);

}  // namespace pampero::sources
