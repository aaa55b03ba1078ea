#include "wind/run.h"

#include <gtest/gtest.h>

#include "wind/features.h"
#include "wind/neighbours.h"

namespace pampero::wind {
namespace {

using std::chrono::hours;
using std::chrono::minutes;

Run run_of(decltype(Table::columns) columns, Duration interval = hours{1}, const Farm& farm = {}) {
  Table table{.columns = std::move(columns)};
  while (table.size() < table.columns.begin()->second.size()) {
    table.time.push_back(Time{} + interval * std::int64_t(table.size() + 1));
    table.issue_time.emplace_back();
  }
  return prepare_run(table, farm, farm.horizon);
}

TEST(WeatherRun, OneHeightIsMovedToTheHubByTheConfiguredExponent) {
  const auto run = run_of({{"u10", {3}}, {"v10", {-4}}}, hours{1},
                          {.hub_height_m = 160, .shear_exponent = 0.25});
  EXPECT_NEAR(run.speed[0], 10, 1e-9);
  EXPECT_NEAR(run.east[0], 0.6, 1e-3);
  EXPECT_NEAR(run.north[0], -0.8, 1e-3);
}

TEST(WeatherRun, TwoHeightsGiveTheirOwnShear) {
  const auto run = run_of({{"u10", {4}}, {"v10", {0}}, {"u40", {8}}, {"v40", {0}}}, hours{1},
                          {.hub_height_m = 90});
  EXPECT_NEAR(run.speed[0], 12, 0.01);  // The speed goes as the root of the height.
}

TEST(WeatherRun, ADirectionSaysWhereTheWindComesFrom) {
  EXPECT_NEAR(run_of({{"wind_speed", {5}}, {"wind_direction", {270}}}).east[0], 1, 1e-9);
}

TEST(WeatherRun, CoarseRowsAreInterpolatedAndFineOnesAveraged) {
  const auto coarse = run_of({{"wind_speed", {3, 9}}}, hours{3});
  ASSERT_EQ(coarse.size(), 6);
  EXPECT_DOUBLE_EQ(coarse.speed[3], 5);
  EXPECT_EQ(run_of({{"wind_speed", {1, 3, 5, 9}}}, minutes{30}).speed, (std::vector{2.0, 7.0}));
}

TEST(WeatherRun, ALongGapStaysMissing) {
  std::vector<double> speeds(10, kMissing);
  speeds.front() = speeds.back() = 5;
  EXPECT_TRUE(is_missing(run_of({{"wind_speed", speeds}}).speed[4]));
}

TEST(WeatherRun, ImplausibleSpeedsAreListedAndBridged) {
  const auto run = run_of({{"wind_speed", {6, 90, 8, -1, 8}}});
  EXPECT_EQ(run.speed, (std::vector<double>{6, 7, 8, 8, 8}));
  ASSERT_EQ(run.implausible.size(), 2);
  EXPECT_EQ(run.implausible[0].speed, 90);
}

TEST(Features, AMovingMeanSkipsGapsAndStopsAtTheEnds) {
  const std::vector<double> values{1, 3, kMissing, 7};
  EXPECT_EQ(weather::moving_mean(values, hours{1}, -1, 1), (std::vector<double>{2, 2, 5, 7}));
  EXPECT_EQ(weather::moving_mean(values, minutes{30}, 4, 8), (std::vector<double>{7, 7, 7, 7}));
}

TEST(Neighbours, RepeatedUnrelatedAndShortWeatherIsPassedOver) {
  const auto runs = [](std::vector<double> speeds) {
    return std::vector{run_of({{"wind_speed", std::move(speeds)}})};
  };
  const std::vector candidates{runs({1, 2, 3, 4}), runs({4, 1, 1, 4}), runs({1, 3, 2, 4}),
                               runs({1, 3, 2, 4}), runs({1, 2, 4, 4}), runs({1, 2, 4})};
  EXPECT_EQ(choose_neighbours(runs({1, 2, 3, 4}), candidates, 8), (std::vector<std::size_t>{4, 2}));
}

}  // namespace
}  // namespace pampero::wind
