#include "services/pv/air.h"

#include <gtest/gtest.h>

#include "history/history.h"
#include "pampero/v1/forecast.pb.h"
#include "service/topics.h"
#include "services/irradiance/service.h"
#include "services/pv/service.h"
#include "sun/interval.h"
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
  EXPECT_EQ(AirOutlook(store, site, {day(0), day(0)}).at(day(2)).snow_loss, 0);
  EXPECT_EQ(AirOutlook(store, site, {day(3), day(3)}).at(day(4)).snow_loss, 1);
  EXPECT_EQ(AirOutlook(site, run).at(day(4)).snow_loss, 0);
}

/// A clear day's energy in MWh, after `cm` of snow in each of its first five hours.
double energy_after_snow(const Location& place, Time day, double temperature, double cm) {
  testing::Harness harness(
      "sites: [{id: p, kind: pv, longitude: 0, capacity_mw: 10, tilt_deg: 15, horizon: 24h, "
      "weather: w.csv, latitude: " +
          std::to_string(place.latitude) + "}]",
      {irradiance_service::make_handler, make_handler});
  Table run{.interval = std::chrono::hours{1}};
  for (int hour = 1; hour <= 24; ++hour) {
    run.issue_time.push_back(day);
    run.time.push_back(day + hour * run.interval);
    run.columns["ghi"].push_back(sun::mean_sky(run.time.back(), run.interval, place).clear.ghi);
    run.columns["temperature"].push_back(temperature);
    run.columns["snowfall"].push_back(hour <= 5 ? cm / 0.7 : 0);
    run.columns["snow_depth"].push_back(std::min(hour, 5) * cm / 100);
  }
  harness.send(topics::kWeather, "p", history::to_weather_runs("p", run).front(), day);
  const auto power = harness.take<v1::Forecast>(topics::kPowerForecasts).at(0);
  double energy = 0;
  for (const v1::Step& step : power.steps()) energy += step.mean();
  return energy;
}

TEST(AirOutlook, ANightsSnowTakesAFrostyDaysPowerAndPartOfAMildOnes) {
  for (const auto& [latitude, date] : {std::pair{48.0, "2025-02-10"}, {-44.0, "2025-07-20"}}) {
    const Location place{latitude, 0};
    const Time day = testing::at(date);
    const auto share_left = [&](double temperature) {
      return energy_after_snow(place, day, temperature, 2) /
             energy_after_snow(place, day, temperature, 0);
    };
    EXPECT_LT(share_left(-8), 0.1) << date;
    EXPECT_THAT(share_left(2), ::testing::AllOf(::testing::Gt(0.1), ::testing::Lt(0.6))) << date;
  }
}

}  // namespace
}  // namespace pampero::pv_service
