#pragma once

#include <string>
#include <vector>

#include "config/config.h"
#include "pampero/v1/forecast.pb.h"
#include "services/gateway/caller.h"

/// What a forecast can be about: a site or a portfolio.
namespace pampero::gateway_service {

/// Throws Refusal unless the scope allows the id and there is a site or portfolio of that id.
void check_subject(const config::Config& config, const Scope& scope, const std::string& id);

/// The ids that the scope allows, in the configuration's order, sites first.
[[nodiscard]] std::vector<std::string> subjects_in(const config::Config& config,
                                                   const Scope& scope);

/// The sites of a portfolio, or the one site.
[[nodiscard]] std::vector<std::string> members_of(const config::Config& config,
                                                  const std::string& id);

/// For a portfolio, the longest of its members'.
[[nodiscard]] Duration horizon_of(const config::Config& config, const std::string& id);

/// `asked`, or when that is unspecified, GHI for a station and power for anything else. Throws
/// InputError for a number that is no variable.
[[nodiscard]] v1::Variable variable_for(const config::Config& config, const std::string& id,
                                        v1::Variable asked);

/// Whether a newer forecast is overdue: its last step has passed, or it is over three steps old
/// where a run is due at every step. A site that waits for weather runs has no such rhythm.
[[nodiscard]] bool is_stale(const config::Config& config, const v1::Forecast& forecast, Time now);

}  // namespace pampero::gateway_service
