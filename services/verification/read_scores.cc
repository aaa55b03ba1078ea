#include "services/verification/read_scores.h"

#include <fmt/core.h>

#include <set>

#include "core/error.h"
#include "services/verification/ledger.h"

namespace pampero::verification_service {
namespace {

std::set<std::string> requested_ids(const config::Config& config,
                                    const v1::ReadScoresRequest& request) {
  std::set<std::string> ids(request.sites().begin(), request.sites().end());
  for (const auto& id : ids) {
    if (config.find_site(id) == nullptr && config.find_portfolio(id) == nullptr &&
        config.find_region(id) == nullptr) {
      throw InputError(fmt::format("there is no site, portfolio or region \"{}\"", id));
    }
  }
  if (!ids.empty()) return ids;
  for (const auto& site : config.sites) ids.insert(site.id);
  for (const auto& portfolio : config.portfolios) ids.insert(portfolio.id);
  for (const auto& region : config.regions) ids.insert(region.id);
  return ids;
}

}  // namespace

v1::ReadScoresResponse read_scores(const config::Config& config, store::Store& store,
                                   const v1::ReadScoresRequest& request) {
  if (request.days() < 0 || request.days() > Ledger::kDaysApart) {
    throw InputError(fmt::format("days must be 0 (all) to {}", Ledger::kDaysApart));
  }
  store::Transaction reader(store);
  v1::ReadScoresResponse response;
  for (const auto& id : requested_ids(config, request)) {
    for (const auto& [key, card] : Ledger(reader, id).read(request.days())) {
      const bool wanted = (request.variable() == v1::VARIABLE_UNSPECIFIED ||
                           request.variable() == key.target.variable) &&
                          (request.method().empty() || request.method() == key.method);
      if (!wanted) continue;
      v1::Scorecard scorecard = to_scorecard(key, card, capacity_of(config, id));
      if (scorecard.has_all_leads()) *response.add_scorecards() = std::move(scorecard);
    }
  }
  return response;
}

}  // namespace pampero::verification_service
