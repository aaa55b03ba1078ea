#include "services/portfolio/group.h"

#include <algorithm>

#include "store/transaction.h"

namespace pampero::portfolio_service {

using std::chrono::hours;

Group::Group(const config::Config& config, const config::Portfolio& portfolio)
    : portfolio(portfolio) {
  for (const auto& id : portfolio.sites) {
    const config::Site& site = config.site(id);
    members.push_back(&site);
    capacity_mw += site.capacity_mw;
    is_metered = is_metered && site.measurements;
    ++(is_weather_driven(site) ? weather_driven : stepping[site.step]);
    plants.push_back({site.kind == config::SiteKind::kWind, site.capacity_mw, site.location});
  }
  correlations = portfolio::correlations_of(plants);
}

std::string Group::key(std::string_view what, std::string_view member) const {
  return store::key({"portfolio", portfolio.id, what, member});
}

bool is_weather_driven(const config::Site& site) {
  return site.weather && site.region.empty() && !site.measurements;
}

Duration stale_after(const config::Portfolio& portfolio, const config::Site& site) {
  if (portfolio.stale_after) return *portfolio.stale_after;
  // A farm whose meter has been silent for a day is forecast for its runs alone.
  const bool may_wait =
      is_weather_driven(site) || (site.weather && site.kind == config::SiteKind::kWind);
  if (!may_wait) return std::max<Duration>(2 * site.step, std::chrono::minutes{30});
  return site.wind.weather_interval.value_or(hours{24}) + site.weather->delay + hours{2};
}

}  // namespace pampero::portfolio_service
