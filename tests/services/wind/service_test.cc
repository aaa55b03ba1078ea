#include "services/wind/simulate.h"
#include "tests/services/wind/simulated_farms.h"
#include "tests/support/files.h"

namespace pampero::wind_service {
namespace {

using ::testing::HasSubstr;
using ::testing::IsEmpty;

const std::string kTable = "power_curve: {speed_ms: [3, 13], power_mw: [0, 100]}";

v1::WeatherRun steady(v1::WeatherRun run, double speed) {
  std::ranges::fill(*run.mutable_columns(0)->mutable_values(), speed);
  return run;
}

TEST(WindService, AFarmWithNoHistoryRunsFromItsTableAndSaysSo) {
  SimulatedFarms farms(kTable);
  const auto forecast = farms.send(steady(farms.run(0), 8)).at(0);
  EXPECT_THAT(forecast.fallback_reason(), HasSubstr("configured power curve"));
  EXPECT_EQ(forecast.model_version(), "");
  ASSERT_EQ(forecast.steps_size(), 48);
  EXPECT_NEAR(forecast.steps(0).mean(), 50, 0.5);
  EXPECT_NEAR(forecast.steps(0).upper() - forecast.steps(0).lower(), 2 * 1.96 * 18, 2);
  EXPECT_THAT(farms.harness.fit(day(1)).sections(0).warnings(0), HasSubstr("needs 14 days"));
}

TEST(WindService, TooLittleHistoryIsReportedWithHowMuchIsNeeded) {
  SimulatedFarms farms("");
  farms.record(0, 3);
  EXPECT_THAT(
      farms.harness.fit(day(3)).sections(0).warnings(0),
      HasSubstr(
          "auto needs 14 days of usable power readings with weather runs, and there are 3.0"));
  EXPECT_THAT(farms.send(farms.run(3)), IsEmpty());
}

TEST(WindService, MonteCarloNeedsAnAnemometerAndAutoDoesNot) {
  for (const std::string method : {"monte-carlo", "auto"}) {
    SimulatedFarms farms("method: " + method);
    farms.anemometer = false;
    farms.record(0, 20);
    if (method == "auto") {
      EXPECT_EQ(farms.send(farms.run(20)).at(0).fallback_reason(), "");
    } else {
      EXPECT_THAT(farms.harness.fit(day(20)).sections(0).warnings(0),
                  HasSubstr("measured wind_speed"));
    }
  }
}

TEST(WindService, EveryMethodRunsAndARepeatIsIdentical) {
  for (const std::string method :
       {"monte-carlo", "power-curve", "fir", "arx", "persistence", "nielsen", "climatology"}) {
    SimulatedFarms farms("method: " + method);
    farms.record(0, 16);
    const auto forecast = farms.send(farms.run(16)).at(0);
    EXPECT_EQ(forecast.method(), method);
    EXPECT_EQ(forecast.steps_size(), 48);
    EXPECT_EQ(forecast.fallback_reason(), "");
    EXPECT_EQ(forecast.steps(0).has_lower(), method == "monte-carlo" || method == "climatology");
    EXPECT_TRUE(forecast.steps(0).has_reference());
    EXPECT_THAT(farms.send(farms.run(16)), IsEmpty());
    EXPECT_EQ(farms.revise(day(16)).at(0).SerializeAsString(), forecast.SerializeAsString());
    if (method != "persistence") continue;
    EXPECT_NEAR(forecast.steps(47).mean(), farms.power_mw(0, day(16)), 1e-9);
  }
}

TEST(WindService, ReadingsAfterTheIssueTimeChangeNothing) {
  const auto with_days = [](int days) {
    SimulatedFarms farms("");
    farms.record(0, days);
    return farms.send(farms.run(16)).at(0).SerializeAsString();
  };
  EXPECT_EQ(with_days(16), with_days(25));
}

TEST(WindService, ALateRunFallsBackToTheOneBeforeUntilItComes) {
  SimulatedFarms farms("method: power-curve");
  farms.record(0, 20);
  const auto before = farms.send(farms.run(20)).at(0);
  EXPECT_THAT(farms.tick(day(21)), IsEmpty());
  const auto fallback = farms.tick(hour(21 * 24 + 1)).at(0);
  EXPECT_EQ(service::from_proto(fallback.issue_time()), day(21));
  EXPECT_THAT(fallback.fallback_reason(), HasSubstr("that of 2024-01-21T00:00:00Z is used"));
  EXPECT_EQ(fallback.steps(0).mean(), before.steps(24).mean());
  EXPECT_EQ(fallback.steps(47).mean(), fallback.steps(47).reference());
  EXPECT_THAT(farms.tick(hour(21 * 24 + 2)), IsEmpty());

  const auto late = farms.send(farms.run(21)).at(0);
  EXPECT_EQ(late.id(), fallback.id());
  EXPECT_EQ(late.fallback_reason(), "");
  EXPECT_THAT(farms.send(farms.run(19)), IsEmpty());
  EXPECT_THAT(farms.tick(hour(25 * 24 + 1)).at(0).fallback_reason(), HasSubstr("own readings"));
}

TEST(WindService, NinetyMetresASecondIsFlaggedAndAStormStopsTheFarm) {
  SimulatedFarms farms("");
  farms.record(0, 16);
  auto run = farms.run(16);
  run.mutable_columns(0)->set_values(5, 90);
  EXPECT_THAT(farms.send(run).at(0).fallback_reason(),
              HasSubstr("90 m/s for 2024-01-17T06:00:00Z is not plausible"));
  EXPECT_GT(farms.send(steady(run, 16)).at(0).steps(12).mean(), 70);
  EXPECT_EQ(farms.send(steady(run, 35)).at(0).steps(12).upper(), 0);
}

TEST(WindService, RefitsOnScheduleButOnlyWithNewReadings) {
  SimulatedFarms farms("method: power-curve");
  farms.record(0, 10);
  const auto version_on = [&](int days) {
    return farms.send(farms.run(days)).at(0).model_version();
  };
  const auto first = version_on(10);
  EXPECT_EQ(version_on(17), first);
  farms.record(10, 18);
  EXPECT_EQ(version_on(18), first);
  const auto second = version_on(19);
  EXPECT_THAT(second, HasSubstr("2024-01-19"));
  farms.record(18, 24);
  EXPECT_EQ(version_on(24), second);
  farms.harness.fit(day(24));
  EXPECT_THAT(version_on(25), HasSubstr("2024-01-25"));
}

TEST(WindService, AForecastThatLackedANeighbourIsReplacedWhenItsRunComes) {
  SimulatedFarms farms("", 2);
  farms.record(0, 16);
  const auto alone = farms.send(farms.run(16, 0)).at(0);
  EXPECT_THAT(alone.fallback_reason(), HasSubstr("neighbouring farm"));
  const auto both = farms.send(farms.run(16, 1));
  ASSERT_EQ(both.size(), 2);
  EXPECT_EQ(both[0].id(), alone.id());
  EXPECT_EQ(both[0].fallback_reason(), "");
}

TEST(WindService, AFarmWithoutWeatherIsForecastFromItsNewestReading) {
  SimulatedFarms farms("", 1, "", false);
  const auto forecasts = farms.send(farms.readings(0, 300));
  ASSERT_EQ(forecasts.size(), 1);
  EXPECT_EQ(service::from_proto(forecasts[0].issue_time()), hour(300));
  EXPECT_NEAR(forecasts[0].steps(0).mean(), farms.power_mw(0, hour(300)), 10);
  EXPECT_TRUE(forecasts[0].steps(0).has_lower());
  EXPECT_THAT(farms.send(farms.readings(100, 300)), IsEmpty());
}

TEST(WindService, TheFitLeavesOutCurtailedAndStuckReadingsAndComparesMethods) {
  SimulatedFarms farms("method: monte-carlo");
  farms.record(0, 100);
  auto rows = farms.readings(0, 320);
  for (int i = 0; i < rows.rows_size(); ++i) {
    v1::Measurement& row = *rows.mutable_rows(i);
    row.set_power(i < 300 ? 0.2 * row.power() : 37);
    if (i < 300) row.set_setpoint(row.power());
  }
  farms.send(rows);
  const auto section = farms.harness.fit(day(100)).sections(0);
  std::map<std::string, std::int64_t> removed;
  for (const auto& removal : section.removals()) removed[removal.reason()] = removal.count();
  EXPECT_EQ(removed["curtailed"], 300);
  EXPECT_EQ(removed["power stuck"], 20);
  const auto& curve = section.curves(0);
  for (int i = 0; i < curve.curve_x_size(); ++i) {
    EXPECT_NEAR(curve.curve_y(i), SimulatedFarms::curve_mw(curve.curve_x(i)), 1);
  }
  std::map<std::string, double> nrmse;
  for (const auto& row : section.tables(0).rows()) nrmse[row.cells(0)] = std::stod(row.cells(3));
  EXPECT_EQ(nrmse.size(), 7);
  EXPECT_LT(nrmse["monte-carlo"], 0.6 * nrmse["nielsen"]);
  EXPECT_LT(nrmse["nielsen"], nrmse["persistence"]);
}

TEST(WindService, DaysFollowTheConfiguredTimeZone) {
  SimulatedFarms farms(kTable + ", energy_time_zone: America/Montevideo");
  const auto forecast = farms.send(steady(farms.run(0), 8)).at(0);
  ASSERT_EQ(forecast.day_energies_size(), 3);
  EXPECT_EQ(service::from_proto(forecast.day_energies(1).start_time()), hour(3));
  EXPECT_NEAR(forecast.day_energies(1).mean(), 24 * 50, 5);
}

TEST(WindService, BadSettingsAndRunsAreRefusedWithTheirCure) {
  EXPECT_INPUT_ERROR(SimulatedFarms("power_curve: {speed_ms: [3, 13], power_mw: [0, 3000]}"),
                     "whole farm, in MW");
  EXPECT_INPUT_ERROR(SimulatedFarms("power_curve: {speed_ms: [9, 3], power_mw: [0, 99]}"),
                     "above the one before");
  EXPECT_INPUT_ERROR(SimulatedFarms("energy_time_zone: Mars"), "no such zone");
  SimulatedFarms farms(kTable);
  EXPECT_INPUT_ERROR(farms.harness.send(topics::kWeather, "a", farms.run(9), day(0)), "future");
  EXPECT_INPUT_ERROR(farms.send(farms.run(0, 1)), "\"b\"");
}

TEST(WindSimulation, RunsTheStoredModelOnTheCallersWeather) {
  SimulatedFarms farms("method: power-curve, horizon: 6h");
  const auto run = steady(farms.run(30), 9);
  v1::SimulateWindRequest request;
  request.set_site("a");
  *request.mutable_times() = run.times();
  *request.mutable_columns() = run.columns();
  const auto answer = [&] {
    return simulate(farms.harness.config(), farms.harness.store(), request).forecast();
  };
  EXPECT_INPUT_ERROR(answer(), "pampero fit");
  farms.record(0, 20);
  farms.harness.fit(day(20));
  ASSERT_EQ(answer().steps_size(), 48);
  EXPECT_NEAR(answer().steps(47).mean(), SimulatedFarms::curve_mw(9), 0.5);

  request.set_method("monte-carlo");
  request.add_quantile_levels(0.3);
  EXPECT_EQ(answer().steps(47).quantiles_size(), 1);
  request.add_quantile_levels(0.2);
  EXPECT_INPUT_ERROR(answer(), "ascending");
  request.clear_quantile_levels();
  request.mutable_columns(0)->set_name("temperature");
  EXPECT_INPUT_ERROR(answer(), "wind_speed");
  request.set_method("nielsen");
  EXPECT_INPUT_ERROR(answer(), "weather alone");
}

}  // namespace
}  // namespace pampero::wind_service
