#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "config/config.h"

namespace pampero::portfolio_service {

/// Leads of up to 1 hour, up to 6 hours, and longer: errors go together more as the lead grows.
inline constexpr std::size_t kLeadClasses = 3;
using ByLead = std::array<double, kLeadClasses>;
[[nodiscard]] std::size_t lead_class(Duration lead);

/// A portfolio with what follows from its members' configuration.
struct Group {
  Group(const config::Config& config, const config::Portfolio& portfolio);

  const config::Portfolio& portfolio;
  std::vector<const config::Site*> members;
  double capacity_mw = 0;
  /// How many members are issued at each step, by that step, and how many for each weather run.
  std::map<Duration, std::size_t> stepping;
  std::size_t weather_driven = 0;
  /// The mean correlation between the errors of two members of a kind, judged by their distance.
  std::map<config::SiteKind, ByLead> correlations;

  /// The name of a piece of its state in the store.
  [[nodiscard]] std::string key(std::string_view what, std::string_view member = {}) const;
};

[[nodiscard]] bool is_weather_driven(const config::Site& site);

/// How long after its issue time a member's forecast can be known.
[[nodiscard]] Duration weather_delay(const config::Site& site);

/// The age beyond which a member's forecast is marked as stale.
[[nodiscard]] Duration stale_after(const config::Portfolio& portfolio, const config::Site& site);

}  // namespace pampero::portfolio_service
