#pragma once

#include "config/config.h"
#include "pampero/v1/page.pb.h"
#include "services/gateway/caller.h"
#include "store/store.h"

namespace pampero::gateway_service {

/// The state of every site and portfolio that the scope allows.
[[nodiscard]] v1::PageOverview overview(const config::Config& config, store::Store& store,
                                        const Scope& scope, Time now);

/// The latest forecast of a site or portfolio, with the hours before it. Throws Refusal.
[[nodiscard]] v1::PageFan fan(const config::Config& config, store::Store& store, const Scope& scope,
                              const std::string& id, Time now);

}  // namespace pampero::gateway_service
