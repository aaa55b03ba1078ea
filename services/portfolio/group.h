#pragma once

#include <map>
#include <string>
#include <vector>

#include "config/config.h"
#include "portfolio/total.h"

namespace pampero::portfolio_service {

/// A portfolio with what follows from its members' configuration.
struct Group {
  Group(const config::Config& config, const config::Portfolio& portfolio);

  const config::Portfolio& portfolio;
  std::vector<const config::Site*> members;
  double capacity_mw = 0;
  bool is_metered = true;  ///< Whether every member is.
  /// How many members are issued at each step, by that step, and how many for each weather run.
  std::map<Duration, std::size_t> stepping;
  std::size_t weather_driven = 0;
  /// The members again, as the sums take them.
  std::vector<portfolio::Member> plants;
  portfolio::Correlations correlations;

  /// The name of a piece of its state in the store.
  [[nodiscard]] std::string key(std::string_view what, std::string_view member = {}) const;
};

[[nodiscard]] bool is_weather_driven(const config::Site& site);

/// The age beyond which a member's forecast is marked as stale.
[[nodiscard]] Duration stale_after(const config::Portfolio& portfolio, const config::Site& site);

}  // namespace pampero::portfolio_service
