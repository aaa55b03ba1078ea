#pragma once

#include <optional>
#include <span>

#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/portfolio.pb.h"
#include "services/portfolio/group.h"

namespace pampero::portfolio_service {

struct Total {
  v1::Forecast forecast;
  v1::PortfolioExpectation expectation;
};

struct TotalInputs {
  Time issue_time;
  Time now;
  /// The newest forecast of each of the group's members, where it has one.
  std::span<const std::optional<v1::PortfolioMember>> members;
  std::span<const double> levels;
  /// On the deviation, as learned from the portfolio's past errors.
  ByLead factors{1, 1, 1};
};

/// Adds the members up for each whole step after the issue time. Sun and wind err independently.
/// Within a kind the correlation is that of the members' paths, or else follows their distances.
/// An absent member is estimated, with a wide spread, and named.
[[nodiscard]] Total make_total(const Group& group, const TotalInputs& inputs);

}  // namespace pampero::portfolio_service
