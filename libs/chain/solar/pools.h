#pragma once

#include <algorithm>
#include <map>
#include <tuple>
#include <vector>

#include "config/config.h"
#include "config/methods.h"
#include "pampero/v1/forecast.pb.h"

namespace pampero::chain {

/// Whether a site has a meter of that variable that its method listens to.
[[nodiscard]] inline bool listens_to(const config::Site& site, v1::Variable variable) {
  const bool has_variable =
      site.kind == config::SiteKind::kPv ||
      (site.kind == config::SiteKind::kStation && variable == v1::VARIABLE_GHI);
  return has_variable && config::uses_meter(site);
}

/// The sites that learn together: those with `auto` and the same step and horizon, a few at a
/// time, in the order of their ids.
class Pools {
 public:
  using Pool = std::vector<const config::Site*>;

  /// Sites that have weather are kept apart from those that have none. Models of format 1 did not
  /// do that, and took the sites in the configuration's order.
  Pools(const config::Config& config, v1::Variable variable, bool of_format_1 = false) {
    constexpr std::size_t kLargestPool = 6;
    std::map<std::tuple<Duration, Duration, bool>, std::size_t> open_pools;
    Pool all;
    for (const config::Site& site : config.sites) {
      if (listens_to(site, variable) && config::method_of(site).method == Method::kAuto)
        all.push_back(&site);
    }
    if (!of_format_1) std::ranges::sort(all, {}, &config::Site::id);
    for (const config::Site* site : all) {
      std::size_t& open =
          open_pools
              .try_emplace({site->step, site->horizon, !of_format_1 && site->weather},
                           pools_.size())
              .first->second;
      if (open < pools_.size() && pools_[open].size() == kLargestPool) open = pools_.size();
      if (open == pools_.size()) pools_.emplace_back();
      pools_[open].push_back(site);
      places_[site] = open;
    }
  }

  /// A site of another method is alone.
  [[nodiscard]] Pool of(const config::Site& site) const {
    const auto found = places_.find(&site);
    return found == places_.end() ? Pool{&site} : pools_[found->second];
  }

 private:
  std::vector<Pool> pools_;
  std::map<const config::Site*, std::size_t> places_;
};

}  // namespace pampero::chain
