#pragma once

#include <optional>
#include <span>

#include "blend/calibrator.h"
#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/portfolio.pb.h"
#include "services/portfolio/group.h"

namespace pampero::portfolio_service {

struct Total {
  v1::Forecast forecast;
  /// The steps that can be learned from, before they were calibrated.
  std::vector<std::pair<Time, Distribution>> expected;
  /// Whether over a tenth of the capacity has a notice.
  bool in_trouble = false;
};

struct TotalInputs {
  Time issue_time;
  Time now;
  /// The newest forecast of each of the group's members, where it has one.
  std::span<const std::optional<v1::PortfolioMember>> members;
  std::span<const double> levels;
  blend::Calibrator& calibrator;
};

/// Adds the members up for each whole step after the issue time. Those that are absent, stale or
/// not sound are named.
[[nodiscard]] Total make_total(const Group& group, const TotalInputs& inputs);

}  // namespace pampero::portfolio_service
