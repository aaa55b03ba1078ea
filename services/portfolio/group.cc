#include "services/portfolio/group.h"

#include <algorithm>
#include <cmath>

#include "store/transaction.h"

namespace pampero::portfolio_service {
namespace {

using std::chrono::hours;

/// The distance over which the correlation of errors is taken to fall to 1/e, until the
/// portfolio's own errors say better.
constexpr ByLead kCorrelationKm{30, 100, 200};
constexpr double kCorrelationWithoutPosition = 0.5;

double distance_km(const Location& one, const Location& other) {
  constexpr double kKmPerDegree = 111.2;
  const double east = std::remainder(one.longitude - other.longitude, 360) *
                      std::cos(radians((one.latitude + other.latitude) / 2));
  return kKmPerDegree * std::hypot(one.latitude - other.latitude, east);
}

ByLead mean_correlations(std::span<const config::Site* const> members, config::SiteKind kind) {
  ByLead sums{};
  double total = 0;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const config::Site& one = *members[i];
    for (const config::Site* other : members.first(i)) {
      if (one.kind != kind || other->kind != kind) continue;
      const double weight = one.capacity_mw * other->capacity_mw;
      const bool placed = one.location && other->location;
      const double km = placed ? distance_km(*one.location, *other->location) : 0;
      total += weight;
      for (std::size_t lead = 0; lead < kLeadClasses; ++lead) {
        sums[lead] +=
            weight * (placed ? std::exp(-km / kCorrelationKm[lead]) : kCorrelationWithoutPosition);
      }
    }
  }
  for (double& sum : sums) sum = total > 0 ? sum / total : 1;
  return sums;
}

}  // namespace

std::size_t lead_class(Duration lead) { return lead <= hours{1} ? 0 : lead <= hours{6} ? 1 : 2; }

Group::Group(const config::Config& config, const config::Portfolio& portfolio)
    : portfolio(portfolio) {
  for (const auto& id : portfolio.sites) {
    const config::Site& site = config.site(id);
    members.push_back(&site);
    capacity_mw += site.capacity_mw;
    ++(is_weather_driven(site) ? weather_driven : stepping[site.step]);
  }
  for (const auto kind : {config::SiteKind::kPv, config::SiteKind::kWind}) {
    correlations[kind] = mean_correlations(members, kind);
  }
}

std::string Group::key(std::string_view what, std::string_view member) const {
  return store::key({"portfolio", portfolio.id, what, member});
}

bool is_weather_driven(const config::Site& site) {
  // A plant with a meter is also issued for each reading; a farm is not.
  return site.weather && site.region.empty() &&
         (site.kind == config::SiteKind::kWind || !site.measurements);
}

Duration weather_delay(const config::Site& site) {
  return is_weather_driven(site) ? site.weather->delay : Duration{0};
}

Duration stale_after(const config::Portfolio& portfolio, const config::Site& site) {
  if (portfolio.stale_after) return *portfolio.stale_after;
  if (!is_weather_driven(site)) return std::max<Duration>(2 * site.step, std::chrono::minutes{30});
  return site.wind.weather_interval.value_or(hours{24}) + site.weather->delay + hours{2};
}

}  // namespace pampero::portfolio_service
