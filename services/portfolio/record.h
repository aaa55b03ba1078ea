#pragma once

#include "blend/calibrator.h"
#include "pampero/v1/portfolio.pb.h"
#include "service/handler.h"
#include "services/portfolio/group.h"

/// A portfolio's track record: what its totals expected, what came, and what that teaches.
namespace pampero::portfolio_service {

/// Sums the members' measured power for the recent steps up to `until` that all of them have, and
/// publishes those that are new or corrected, for verification.
void sum_measurements(service::Context& context, const Group& group, Time until);

using Expected = std::vector<std::pair<Time, Distribution>>;

/// Keeps some steps of some totals, to be held against what comes.
void record_expectation(store::Transaction& store, const Group& group, Time issue_time,
                        const Expected& expected, bool in_trouble);

/// What the totals' errors of the last 30 days teach. It is worked out once a day, from what was
/// settled hours before the day began, so that it does not depend on the order in which messages
/// arrive.
[[nodiscard]] blend::Calibrator calibrator_at(store::Transaction& store, const Group& group,
                                              Time issue_time);

}  // namespace pampero::portfolio_service
