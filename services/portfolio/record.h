#pragma once

#include "pampero/v1/portfolio.pb.h"
#include "service/handler.h"
#include "services/portfolio/group.h"

/// A portfolio's track record: what its totals expected, what came, and what that teaches.
namespace pampero::portfolio_service {

/// Sums the members' measured power for the recent steps up to `until` that all of them have, and
/// publishes those that are new or corrected, for verification.
void sum_measurements(service::Context& context, const Group& group, Time until);

void record_expectation(store::Transaction& store, const Group& group, Time issue_time,
                        const v1::PortfolioExpectation& expectation);

/// By how much the totals' errors of the last 30 days exceeded their deviations. It is worked out
/// once a day, from what was settled hours before the day began, so that it does not depend on
/// the order in which messages arrive.
[[nodiscard]] ByLead deviation_factors(store::Transaction& store, const Group& group,
                                       Time issue_time);

}  // namespace pampero::portfolio_service
