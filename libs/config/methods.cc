#include "config/methods.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/error.h"

namespace pampero::config {

std::vector<std::string_view> methods_for(const Site& site) {
  std::vector<std::string_view> methods{"auto"};
  const auto allow = [&](const std::vector<std::string_view>& more) {
    for (const auto method : more) {
      if (std::ranges::find(methods, method) == methods.end()) methods.push_back(method);
    }
  };
  if (site.kind == SiteKind::kWind) {
    if (site.weather) allow({"power-curve"});
    if (site.measurements && site.weather) allow({"monte-carlo", "fir", "arx"});
    if (site.measurements) allow({"persistence", "nielsen", "climatology"});
    return methods;
  }
  if (!site.region.empty()) allow({kImageMethods.begin(), kImageMethods.end()});
  if (site.measurements) allow({"lstm", "nar", "persistence", "smart-persistence", "cliper"});
  if (site.measurements && site.kind == SiteKind::kPv) allow({"clear-sky-persistence"});
  return methods;
}

void choose_method(Config& config, std::string_view method, std::string_view option) {
  std::set<std::string_view> possible;
  if (!config.regions.empty()) possible.insert(kImageMethods.begin(), kImageMethods.end());
  if (possible.contains(method)) {
    for (Region& region : config.regions) region.method = method;
  }
  for (Site& site : config.sites) {
    const auto methods = methods_for(site);
    possible.insert(methods.begin(), methods.end());
    if (std::ranges::find(methods, method) != methods.end()) site.method = method;
  }
  if (!possible.contains(method)) {
    throw InputError(fmt::format("{} {}: the inputs in {} allow only {}", option, method,
                                 config.file.string(), fmt::join(possible, ", ")));
  }
}

}  // namespace pampero::config
