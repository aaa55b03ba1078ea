#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "config/config.h"
#include "pampero/v1/page.pb.h"
#include "services/gateway/caller.h"
#include "store/store.h"

namespace pampero::gateway_service {

/// Each region's latest scan and forecast loop. They are drawn when first asked for, and kept
/// until the next scan. A caller sees a region if it may read a site there, and sees only its own
/// sites on it. It may be used from any thread, and refuses by throwing Refusal.
class Skies {
 public:
  Skies(const config::Config& config, store::Store& store) : config_(&config), store_(&store) {}

  [[nodiscard]] std::set<std::string> regions(const Scope& scope) const;

  /// A plain map until the region has a scan.
  [[nodiscard]] v1::PageSky view(const Scope& scope, const std::string& region);

  /// The PNG for `PageSky.times[index]` of the scan at `slot`.
  [[nodiscard]] std::string picture(const Scope& scope, const std::string& region, Time slot,
                                    std::size_t index);

 private:
  struct Drawn {
    v1::PageSky view;
    std::vector<std::string> pictures;
  };

  [[nodiscard]] std::shared_ptr<const Drawn> drawn(const Scope& scope, const std::string& region);

  const config::Config* config_;
  store::Store* store_;
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<const Drawn>> drawn_;
};

}  // namespace pampero::gateway_service
