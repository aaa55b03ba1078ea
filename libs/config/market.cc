#include "config/market.h"

#include <fmt/core.h>

#include <algorithm>

#include "config/config.h"
#include "config/section.h"
#include "core/error.h"
#include "formats/tables/time_zone.h"

namespace pampero::config {

formats::Production Market::production_of(const Site& site) const {
  if (site.kind != SiteKind::kWind) return formats::Production::kSolar;
  return std::ranges::count(offshore, site.id) > 0 ? formats::Production::kOffshoreWind
                                                   : formats::Production::kOnshoreWind;
}

Market read_market(Section& root, const std::vector<Site>& sites) {
  Market market;
  auto section = root.section("market");
  if (!section) return market;
  formats::MarketParties& parties = market.parties;
  for (const auto& [key, value] : {std::pair{"time_zone", &market.time_zone},
                                   {"sender", &parties.sender},
                                   {"sender_role", &parties.sender_role},
                                   {"receiver", &parties.receiver},
                                   {"receiver_role", &parties.receiver_role},
                                   {"bidding_zone", &parties.bidding_zone}}) {
    *value = section->text(key).value_or(*value);
  }
  market.offshore = section->texts("offshore");
  section->finish();

  for (const std::string& id : market.offshore) {
    const auto site = std::ranges::find(sites, id, &Site::id);
    if (site == sites.end() || site->kind != SiteKind::kWind) {
      section->fail("offshore", fmt::format("\"{}\" is not the id of a wind farm", id));
    }
  }
  try {
    static_cast<void>(formats::TimeZone::named(market.time_zone));
    if (!(parties.sender + parties.receiver + parties.bidding_zone).empty()) check_parties(parties);
  } catch (const InputError& error) {
    root.fail("market", error.what());
  }
  return market;
}

}  // namespace pampero::config
