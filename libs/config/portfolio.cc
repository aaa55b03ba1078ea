#include "config/portfolio.h"

#include <fmt/core.h>

#include <algorithm>

#include "config/config.h"
#include "config/section.h"

namespace pampero::config {

Portfolio read_portfolio(Section& section, const Config& config) {
  Portfolio portfolio{.id = section.need("id", section.text("id")),
                      .sites = section.texts("sites")};
  if (portfolio.sites.empty()) section.fail("sites", "a portfolio needs at least one site");
  for (const auto& id : portfolio.sites) {
    const Site* site = config.find_site(id);
    if (site == nullptr) section.fail("sites", fmt::format("there is no site \"{}\"", id));
    portfolio.step = std::max(portfolio.step, site->step);
  }
  return portfolio;
}

}  // namespace pampero::config
