#include "services/gateway/subjects.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "service/codec.h"
#include "services/gateway/refusal.h"

namespace pampero::gateway_service {
namespace {

bool runs_at_every_step(const config::Config& config, const std::string& id) {
  if (const auto* site = config.find_site(id)) return !site->region.empty() || !site->weather;
  const auto* portfolio = config.find_portfolio(id);
  return portfolio != nullptr && std::ranges::any_of(portfolio->sites, [&](const auto& member) {
           return runs_at_every_step(config, member);
         });
}

}  // namespace

void check_subject(const config::Config& config, const Scope& scope, const std::string& id) {
  if (id.empty()) throw InputError("site: give the id of a site or a portfolio");
  scope.check(id);
  if (config.find_site(id) != nullptr || config.find_portfolio(id) != nullptr) return;
  throw Refusal(Refusal::Reason::kNotFound,
                fmt::format("there is no site or portfolio \"{}\"", id));
}

std::vector<std::string> subjects_in(const config::Config& config, const Scope& scope) {
  std::vector<std::string> ids;
  std::ranges::transform(config.sites, std::back_inserter(ids), &config::Site::id);
  std::ranges::transform(config.portfolios, std::back_inserter(ids), &config::Portfolio::id);
  std::erase_if(ids, [&](const auto& id) { return !scope.allows(id); });
  return ids;
}

std::vector<std::string> members_of(const config::Config& config, const std::string& id) {
  return config.find_site(id) != nullptr ? std::vector{id} : config.find_portfolio(id)->sites;
}

Duration horizon_of(const config::Config& config, const std::string& id) {
  Duration horizon{0};
  for (const auto& member : members_of(config, id)) {
    horizon = std::max(horizon, config.site(member).horizon);
  }
  return horizon;
}

v1::Variable variable_for(const config::Config& config, const std::string& id, v1::Variable asked) {
  if (!v1::Variable_IsValid(asked)) {
    throw InputError(fmt::format("variable: {} is not a variable", static_cast<int>(asked)));
  }
  if (asked != v1::VARIABLE_UNSPECIFIED) return asked;
  const auto* site = config.find_site(id);
  return site != nullptr && site->kind == config::SiteKind::kStation ? v1::VARIABLE_GHI
                                                                     : v1::VARIABLE_POWER;
}

bool is_stale(const config::Config& config, const v1::Forecast& forecast, Time now) {
  if (forecast.steps().empty()) return true;
  if (service::from_proto(forecast.steps().rbegin()->valid_time()) < now) return true;
  return runs_at_every_step(config, forecast.site()) &&
         now - service::from_proto(forecast.created_time()) >
             3 * service::from_proto(forecast.step());
}

}  // namespace pampero::gateway_service
