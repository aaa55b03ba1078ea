#pragma once

#include "config/config.h"
#include "core/table.h"
#include "pampero/v1/forecast.pb.h"

namespace pampero::sitecast {

/// A weather run's GHI over those of the site's steps in (origin, last] that the run covers. It is
/// the clear-sky index that is interpolated, so a three-hourly run still follows the sun.
[[nodiscard]] v1::Forecast weather_ghi(const config::Site& site, const Table& run, Time origin,
                                       Time last);

}  // namespace pampero::sitecast
