#include "config/methods.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/error.h"

namespace pampero::config {

namespace {

unsigned inputs_of(const Site& site) {
  using enum MethodFacts::Need;
  unsigned inputs = site.kind == SiteKind::kWind ? kFarm : kSun;
  if (site.kind == SiteKind::kPv) inputs |= kPlant;
  if (!site.region.empty()) inputs |= kImages;
  if (site.measurements) inputs |= kMeter;
  if (site.weather) inputs |= kWeather;
  return inputs;
}

std::vector<std::string_view> methods_with(unsigned inputs) {
  std::vector<std::string_view> names;
  for (const MethodFacts& row : kMethods) {
    if (!row.needs_any(~inputs) && std::ranges::count(names, row.name) == 0)
      names.push_back(row.name);
  }
  return names;
}

}  // namespace

const MethodFacts& method_of(const Site& site) {
  const auto* found = std::ranges::find_if(kMethods, [&](const MethodFacts& row) {
    return row.name == site.method && !row.needs_any(~inputs_of(site));
  });
  require(found != kMethods.end(), "a site has the inputs that its method needs");
  return *found;
}

bool uses_meter(const Site& site) {
  return site.measurements && !method_of(site).needs_any(MethodFacts::kImages);
}

std::vector<std::string_view> image_methods() {
  return methods_with(MethodFacts::kSun | MethodFacts::kImages);
}

std::vector<std::string_view> methods_for(const Site& site) {
  return methods_with(inputs_of(site));
}

void choose_method(Config& config, std::string_view method, std::string_view option) {
  std::set<std::string_view> possible;
  if (!config.regions.empty()) {
    for (const auto name : image_methods()) possible.insert(name);
  }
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
