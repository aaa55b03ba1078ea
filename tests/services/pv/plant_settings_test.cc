#include <gtest/gtest.h>

#include <set>

#include "chain/solar/settings.h"
#include "config/config.h"

namespace pampero::pv_service {
namespace {

TEST(PlantSettings, AModelFittedForOneShapeDoesNotHoldForAnother) {
  std::set<std::uint64_t> seen;
  for (const std::string keys : {"mount: fixed", "bifaciality: 0.7", "bifaciality: 0.8",
                                 "bifaciality: 0.8, ground_coverage: 0.5",
                                 "arrays: [{share: 0.6}, {share: 0.4, tilt_deg: 5}]",
                                 "arrays: [{share: 0.7}, {share: 0.3, tilt_deg: 5}]",
                                 "arrays: [{share: 0.7}, {share: 0.3, tilt_deg: 9}]"}) {
    const auto config = config::parse(
        "sites: [{id: p, kind: pv, latitude: 45, longitude: 0, capacity_mw: 1, weather: w.csv, " +
            keys + "}]",
        "a.yaml");
    EXPECT_TRUE(seen.insert(chain::solar_settings(config.sites.front())).second) << keys;
  }
}

}  // namespace
}  // namespace pampero::pv_service
