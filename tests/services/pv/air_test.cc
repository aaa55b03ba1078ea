#include "services/pv/air.h"

#include <gtest/gtest.h>

#include "history/history.h"
#include "tests/harness/harness.h"
#include "tests/support/files.h"

namespace pampero::pv_service {
namespace {

TEST(AirOutlook, SnowThatFellBeforeTheRunStillLiesInFrost) {
  testing::Harness harness(
      "sites: [{id: p, kind: pv, latitude: -45, longitude: 0, capacity_mw: 1, weather: w.csv}]",
      {});
  const config::Site& site = harness.config().site("p");
  store::Transaction store(harness.store());
  const Time first = testing::at("2025-07-01");
  const auto day = [&](int count) { return first + std::chrono::days{count}; };
  Table run;
  for (int count = 0; count < 4; ++count) {
    run = {.interval = std::chrono::hours{1}};
    for (int hour = 1; hour <= 48; ++hour) {
      run.issue_time.push_back(day(count));
      run.time.push_back(day(count) + std::chrono::hours{hour});
      run.columns["ghi"].push_back(0);
      run.columns["temperature"].push_back(-6);
      run.columns["snowfall"].push_back(count == 1 && hour <= 4 ? 3 : 0);
    }
    history::record_weather(store, site, history::to_weather_runs("p", run).front(), day(count));
  }
  EXPECT_EQ(AirOutlook(store, site, day(0)).at(day(2)).snow_loss, 0);
  EXPECT_EQ(AirOutlook(store, site, day(3)).at(day(4)).snow_loss, 1);
  EXPECT_EQ(AirOutlook(site, run).at(day(4)).snow_loss, 0);
}

}  // namespace
}  // namespace pampero::pv_service
