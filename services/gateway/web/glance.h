#pragma once

#include <map>
#include <string>

#include "archive/archive.h"
#include "config/config.h"
#include "pampero/v1/page.pb.h"
#include "store/transaction.h"

namespace pampero::gateway_service {

/// How a site or a portfolio stands: its state, its present step, and its recent error.
[[nodiscard]] v1::PageSubject glance(const config::Config& config, archive::Archive& archive,
                                     const std::string& id, Time now);

/// What was measured of the forecast's variable in [from, to], at its step. A portfolio has a
/// reading only where all of its members have one.
[[nodiscard]] std::map<Time, double> readings_for(const config::Config& config,
                                                  const store::Transaction& store,
                                                  const v1::Forecast& forecast, Time from, Time to);

}  // namespace pampero::gateway_service
