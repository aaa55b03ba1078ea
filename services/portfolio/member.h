#pragma once

#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/portfolio.pb.h"
#include "portfolio/total.h"
#include "services/portfolio/group.h"

namespace pampero::portfolio_service {

/// A member's forecast averaged to the portfolio's `step`; a step that it covers only in part is
/// left out. Throws InputError for a forecast that is malformed or does not fit the step.
[[nodiscard]] v1::PortfolioMember to_member(const v1::Forecast& forecast, const config::Site& site,
                                            Duration step);

/// It refers into the member.
[[nodiscard]] portfolio::Part part_at(const std::optional<v1::PortfolioMember>& member,
                                      Time valid_time);

}  // namespace pampero::portfolio_service
