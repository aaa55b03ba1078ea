#include "market/document_parts.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "formats/tables/encoding.h"

namespace pampero::market {

std::vector<DocumentPart> document_parts(const config::Config& config,
                                         const SitesByProduction& sites, bool is_bid,
                                         const std::function<bool(const std::string&)>& is_usable) {
  std::vector<DocumentPart> parts;
  for (const auto& [production, of_type] : sites) {
    const std::set<std::string>& ids = of_type;
    if (!is_bid || ids.size() == 1) {
      for (const std::string& id : ids) parts.push_back({production, id});
      continue;
    }
    const auto whole = std::ranges::find_if(config.portfolios, [&](const config::Portfolio& one) {
      return std::set<std::string>(one.sites.begin(), one.sites.end()) == ids && is_usable(one.id);
    });
    if (whole == config.portfolios.end()) {
      throw InputError(fmt::format(
          "an A69 document adds up the sites of each production type, but quantiles do not add "
          "up; forecast a portfolio of just the {} sites of the type of {}, or export CSV",
          ids.size(), formats::quote(*ids.begin())));
    }
    parts.push_back({production, whole->id});
  }
  return parts;
}

}  // namespace pampero::market
