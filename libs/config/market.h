#pragma once

#include <string>
#include <vector>

#include "formats/exports/market.h"

namespace pampero::config {

class Section;
struct Site;

/// What exports need to know of the market that they go to.
struct Market {
  std::string time_zone = "UTC";
  /// Its codes are empty unless the configuration gives them.
  formats::MarketParties parties;
  /// The ids of the wind farms at sea.
  std::vector<std::string> offshore;

  /// Of a PV plant or a wind farm.
  [[nodiscard]] formats::Production production_of(const Site& site) const;
};

/// Reads the key `market`, once the sites are known.
[[nodiscard]] Market read_market(Section& root, const std::vector<Site>& sites);

}  // namespace pampero::config
