#include "quality/checks.h"

#include "core/random.h"
#include "tests/support/files.h"

namespace pampero::quality {
namespace {

using Flag::kCurtailed, Flag::kGood, Flag::kLowSun, Flag::kOutlier, Flag::kOutOfRange, Flag::kStuck,
    Flag::kTooClear;
using ::testing::Each;
using ::testing::ElementsAre;

/// The sun is up from 06:00 to 18:00 UTC.
constexpr Location kGulfOfGuinea{0, 0};

Table hourly(std::string_view first, decltype(Table::columns) columns) {
  Table table{.interval = std::chrono::hours{1}, .columns = std::move(columns)};
  for (int i = 0; i < std::ssize(table.columns.begin()->second); ++i) {
    table.time.push_back(testing::at(first) + i * table.interval);
  }
  return table;
}

std::vector<Flag> listed(const Flags& flags) {
  std::vector<Flag> all(flags.size());
  for (std::size_t row = 0; row < flags.size(); ++row) all[row] = flags[row];
  return all;
}

TEST(PvPlant, EachRowIsCountedUnderTheFirstStepThatRemovesIt) {
  const Table table =
      hourly("2020-03-20T08:00Z", {{"power", {-2, 23, 9, 8, 5, 5.001, 5.0015, kMissing, 3}},
                                   {"setpoint", {8, 20, 15, 8, 20, 20, 20, 20, kMissing}}});
  const Flags flags = check_pv_plant(table, kGulfOfGuinea, 20);
  EXPECT_THAT(listed(flags), ElementsAre(kOutOfRange, kOutOfRange, kGood, kCurtailed, kStuck,
                                         kStuck, kStuck, Flag::kMissing, kGood));
  EXPECT_EQ(flags.count(kStuck), 3U);
  EXPECT_TRUE(is_missing(flags.keep_good(table.column("power"))[1]));
  EXPECT_EQ(flags.keep_good(table.column("power"))[8], 3);
}

TEST(PvPlant, NightAndClippingAreGoodAndAnOutageIsOff) {
  const auto check = [](std::string_view first, double power) {
    return listed(
        check_pv_plant(hourly(first, {{"power", {power, power, power}}}), kGulfOfGuinea, 20));
  };
  EXPECT_THAT(check("2020-03-20T01:00Z", -0.02), Each(kGood));
  EXPECT_THAT(check("2020-03-20T11:00Z", 19.8), Each(kGood));
  EXPECT_THAT(check("2020-03-20T11:00Z", 0), Each(Flag::kOff));
}

TEST(PvPlant, ARooftopIsNotStuckForBeingSmall) {
  const Table table = hourly("2020-03-20T11:00Z", {{"power", {0.0011, 0.0012, 0.0013}}});
  EXPECT_THAT(listed(check_pv_plant(table, kGulfOfGuinea, 0.003)), Each(kGood));
}

TEST(WindFarm, AFarmAtRestIsOffOnlyIfTheWindBlows) {
  const auto check = [](double speed) {
    return listed(check_wind_farm(
        hourly("2020-03-20T01:00Z", {{"power", {0, 0, 0}}, {"wind_speed", {speed, speed, speed}}}),
        100));
  };
  EXPECT_THAT(check(2), Each(kGood));
  EXPECT_THAT(check(9), Each(Flag::kOff));
  EXPECT_THAT(check(27), Each(kGood));
}

TEST(WindFarm, AGapBreaksARunOfEqualReadings) {
  Table table = hourly("2020-03-20T01:00Z", {{"power", {40, 40, 40}}});
  EXPECT_THAT(listed(check_wind_farm(table, 100)), Each(kStuck));
  table.time.back() += std::chrono::hours{5};
  EXPECT_THAT(listed(check_wind_farm(table, 100)), Each(kGood));
}

TEST(Anemometer, AFrozenReadingIsStuck) {
  const Flags flags =
      check_anemometer(hourly("2020-03-20T01:00Z", {{"wind_speed", {90, 4, 4, 4, 4, 4, 4, 5}}}));
  EXPECT_EQ(flags[0], kOutOfRange);
  EXPECT_EQ(flags.count(kStuck), 6U);
}

TEST(Pyranometer, FittingRemovesMoreThanScoring) {
  const Table table = hourly("2020-03-20T04:00Z", {{"ghi", {400, -3, 0, 60, 300, 780}}});
  Flags flags = check_pyranometer(table, kGulfOfGuinea);
  EXPECT_THAT(listed(flags), ElementsAre(kOutOfRange, kGood, kGood, kGood, kGood, kGood));
  flag_low_sun_and_too_clear(table, kGulfOfGuinea, flags);
  EXPECT_THAT(listed(flags), ElementsAre(kOutOfRange, kLowSun, kLowSun, kLowSun, kGood, kTooClear));
}

TEST(Outliers, OnlyThePointFarFromItsNeighboursLineIsFlagged) {
  Random random(1);
  std::vector<double> gti;
  std::vector<double> power;
  for (int i = 1; i <= 1000; ++i) {
    gti.push_back(i);
    power.push_back(0.02 * i + 0.2 * random.uniform());
  }
  power[600] -= 1;
  Flags flags(power, power.size());
  flag_outliers(gti, power, flags);
  EXPECT_EQ(flags[600], kOutlier);
  EXPECT_EQ(flags.count(kOutlier), 1U);
}

}  // namespace
}  // namespace pampero::quality
