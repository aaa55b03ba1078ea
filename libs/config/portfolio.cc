#include "config/portfolio.h"

#include <fmt/core.h>

#include <numeric>
#include <set>

#include "config/config.h"
#include "config/section.h"
#include "config/spelling.h"

namespace pampero::config {

Portfolio read_portfolio(Section& section, const Config& config) {
  using std::chrono::days;
  Portfolio portfolio{.id = section.need("id", section.text("id")),
                      .sites = section.texts("sites")};
  if (portfolio.sites.empty()) section.fail("sites", "a portfolio needs at least one site");
  std::set<std::string_view> seen;
  Duration common{1};
  for (auto& id : portfolio.sites) {
    id = own_spelling(config, id);
    const Site* site = config.find_site(id);
    if (site == nullptr) section.fail("sites", fmt::format("there is no site \"{}\"", id));
    if (site->kind == SiteKind::kStation) {
      section.fail("sites", fmt::format("\"{}\" is a station and has no power; leave it out", id));
    }
    if (!seen.insert(id).second) {
      section.fail("sites", fmt::format("\"{}\" would count twice; list it once", id));
    }
    common = Duration{std::lcm(common.count(), site->step.count())};
  }
  portfolio.step = section.duration("step", common, days{1}).value_or(common);
  if (portfolio.step % common != Duration{0} || days{1} % portfolio.step != Duration{0}) {
    section.fail("step", fmt::format("it must be a multiple of {}, in which the members' steps "
                                     "fit, and divide a day evenly",
                                     format_duration(common)));
  }
  portfolio.horizon = section.duration("horizon", portfolio.step, days{16});
  portfolio.stale_after = section.duration("stale_after", Duration{0}, days{16});
  return portfolio;
}

}  // namespace pampero::config
