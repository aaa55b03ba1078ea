#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "config/config.h"
#include "formats/exports/market.h"

namespace pampero::market {

/// A site or a portfolio whose schedule goes into an A69 document.
struct DocumentPart {
  formats::Production production;
  std::string id;
};

using SitesByProduction = std::map<formats::Production, std::set<std::string>>;

/// What to schedule for a document that holds one sum for each production type. Means add up, so
/// they are the sites'. Quantiles do not: the bid of several sites is that of a portfolio of just
/// those, for which `is_usable` holds. Throws InputError when there is none.
[[nodiscard]] std::vector<DocumentPart> document_parts(
    const config::Config& config, const SitesByProduction& sites, bool is_bid,
    const std::function<bool(const std::string&)>& is_usable);

}  // namespace pampero::market
