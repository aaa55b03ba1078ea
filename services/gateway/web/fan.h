#pragma once

#include "archive/archive.h"
#include "config/config.h"
#include "formats/tables/time_zone.h"
#include "pampero/v1/page.pb.h"
#include "services/gateway/caller.h"

namespace pampero::gateway_service {

/// The latest forecast of a site or portfolio, with the hours before it, the run before it, and the
/// energy of today and tomorrow in that zone. Throws Refusal.
[[nodiscard]] v1::PageFan fan(const config::Config& config, archive::Archive& archive,
                              const Scope& scope, const std::string& id,
                              const formats::TimeZone& zone, Time now);

}  // namespace pampero::gateway_service
