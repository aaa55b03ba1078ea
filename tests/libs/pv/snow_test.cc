#include <gtest/gtest.h>

#include <algorithm>

#include "pv/snow_outlook.h"
#include "tests/support/files.h"

namespace pampero::pv {
namespace {

Time winter_hour(int hour) { return testing::at("2025-01-10") + std::chrono::hours{hour}; }

/// A dark run of the hours in (from, to], in which `mm` of water fall as snow in each up to
/// `until`.
Table snowy_run(int from, int to, double temperature, double mm = 0, int until = 0) {
  Table run{.interval = std::chrono::hours{1}};
  for (int hour = from + 1; hour <= to; ++hour) {
    run.time.push_back(winter_hour(hour));
    run.columns["ghi"].push_back(0);
    run.columns["temperature"].push_back(temperature);
    run.columns["snowfall"].push_back(hour <= until ? mm : 0);
  }
  return run;
}

double snow_loss(int hour, const Table& run, const std::vector<Table>& earlier = {},
                 const Plant& plant = {.mount = FixedMount{30, 180}}) {
  return SnowOutlook(plant, {50, 0}, sun::Turbidity{}, run, earlier).loss_at(winter_hour(hour));
}

TEST(Snow, StaysInFrostAndSlidesOffInAThaw) {
  EXPECT_EQ(snow_loss(48, snowy_run(0, 48, -8, 3, 5)), 1);
  // At 30° it slides 0.0985 of the row an hour.
  const Table thaw = snowy_run(0, 48, 1, 3, 5);
  EXPECT_EQ(snow_loss(8, thaw), 1);
  EXPECT_DOUBLE_EQ(snow_loss(9, thaw), 2.0 / 3);
  EXPECT_DOUBLE_EQ(snow_loss(15, thaw), 1.0 / 3);
  EXPECT_EQ(snow_loss(16, thaw), 0);
}

TEST(Snow, ALightFallAddsUpInFrostOnly) {
  EXPECT_EQ(snow_loss(2, snowy_run(0, 24, -3, 0.5, 12)), 0);
  EXPECT_EQ(snow_loss(3, snowy_run(0, 24, -3, 0.5, 12)), 1);
  EXPECT_EQ(snow_loss(12, snowy_run(0, 24, 1, 0.5, 12)), 0);
}

TEST(Snow, MeltsFromAFlatPlane) {
  // 15 mm go in 15 hours at 6 °C.
  const Plant flat{.mount = FixedMount{0, 180}};
  EXPECT_EQ(snow_loss(19, snowy_run(0, 48, 6, 3, 5), {}, flat), 1);
  EXPECT_EQ(snow_loss(21, snowy_run(0, 48, 6, 3, 5), {}, flat), 0);
}

TEST(Snow, LeavesEachArrayInItsOwnTime) {
  const Plant plant{.arrays = {{0.75, FixedMount{60, 180}}, {0.25, FixedMount{5, 180}}}};
  EXPECT_DOUBLE_EQ(snow_loss(12, snowy_run(0, 48, 1, 3, 5), {}, plant), 0.25);
}

TEST(Snow, OnTheGroundCoversNothingUntilItDeepens) {
  Table run = snowy_run(0, 48, -8);
  auto& depth = run.columns["snow_depth"];
  depth.assign(run.size(), 0.4);
  EXPECT_EQ(snow_loss(48, run), 0);
  run.columns.erase("snowfall");
  std::fill(depth.begin() + 24, depth.end(), 0.45);
  EXPECT_EQ(snow_loss(24, run), 0);
  EXPECT_EQ(snow_loss(25, run), 1);
}

TEST(Snow, OfEarlierRunsCountsUnlessANewerOneTookItBack) {
  const Table today = snowy_run(48, 96, -8);
  EXPECT_EQ(snow_loss(60, today), 0);
  EXPECT_EQ(snow_loss(60, today, {snowy_run(0, 48, -8, 3, 5), snowy_run(24, 72, -8)}), 1);
  EXPECT_EQ(snow_loss(60, today, {snowy_run(0, 48, -8, 3, 5), snowy_run(24, 72, 3)}), 0);
  EXPECT_EQ(snow_loss(60, today, {snowy_run(0, 48, -8, 3, 5), snowy_run(0, 72, -8)}), 0);
}

TEST(Snow, OutlastsTheRunByADay) {
  EXPECT_EQ(snow_loss(48, snowy_run(0, 24, -8, 3, 5)), 1);
  EXPECT_EQ(snow_loss(49, snowy_run(0, 24, -8, 3, 5)), 0);
}

TEST(Snow, EarlierRunsAreWantedOnlyWhereSnowMayLie) {
  Table run = snowy_run(0, 24, -8);
  EXPECT_TRUE(may_begin_under_snow(run));
  run.columns["snow_depth"].assign(run.size(), 0);
  EXPECT_FALSE(may_begin_under_snow(run));
  run.columns.erase("snow_depth");
  run.columns.erase("snowfall");
  EXPECT_FALSE(may_begin_under_snow(run));
  EXPECT_FALSE(may_begin_under_snow(snowy_run(0, 24, 20)));
  EXPECT_FALSE(may_begin_under_snow(Table{}));
}

}  // namespace
}  // namespace pampero::pv
