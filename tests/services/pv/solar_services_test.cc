#include <gtest/gtest.h>

#include <set>

#include "history/history.h"
#include "models/store.h"
#include "pampero/v1/clouds.pb.h"
#include "service/topics.h"
#include "services/irradiance/service.h"
#include "services/pv/service.h"
#include "services/pv/simulate_plant.h"
#include "sun/interval.h"
#include "tests/harness/harness.h"
#include "tests/support/files.h"

namespace pampero {
namespace {

using std::chrono::hours;
using testing::at;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const Time kNoon = at("2025-11-15T16:00Z");

double clear_ghi(Time end) { return sun::mean_sky(end, hours{1}, {-31.4, -57.9}).clear.ghi; }

std::vector<std::string> inputs_of(const v1::Forecast& forecast) {
  std::vector<std::string> names;
  for (const auto& input : forecast.inputs()) names.push_back(input.name());
  return names;
}

/// Both services, with one hourly plant of 10 MW that has these further keys.
class SolarPlant : public testing::Harness {
 public:
  explicit SolarPlant(const std::string& keys)
      : Harness(
            "regions: [{id: r, images: images, step: 1h}]\n"
            "sites: [{id: p, kind: pv, latitude: -31.4, longitude: -57.9, capacity_mw: 10, " +
                keys + "}]",
            {irradiance_service::make_handler, pv_service::make_handler}) {}

  void read(Time time, const std::string& column, double value) {
    const Table row{.time = {time}, .interval = hours{1}, .columns = {{column, {value}}}};
    send(topics::kMeasurements, "p", history::to_measurements("p", row), time);
  }

  void run_weather(Time issue_time, double index) {
    Table run;
    for (Time end = issue_time + hours{1}; end <= issue_time + hours{48}; end += hours{1}) {
      run.issue_time.push_back(issue_time);
      run.time.push_back(end);
      run.columns["ghi"].push_back(index * clear_ghi(end));
    }
    send(topics::kWeather, "p", history::to_weather_runs("p", run).front(), issue_time);
  }

  void see(Time issue_time, Time scan_time, float cloud_index) {
    v1::Clouds clouds;
    clouds.set_site("p");
    clouds.set_method("auto");
    *clouds.mutable_issue_time() = service::to_proto(issue_time);
    *clouds.mutable_scan_time() = service::to_proto(scan_time);
    *clouds.mutable_step() = service::to_proto(Duration{hours{1}});
    if (scan_time == issue_time) {
      clouds.set_reflectance(0.3F);
    } else {
      clouds.set_fallback_reason("no scan");
    }
    for (const float level : {0.1F, 0.5F, 0.9F}) clouds.add_quantile_levels(level);
    for (int i = 0; i <= 48; ++i) {
      v1::CloudStep& step = *clouds.add_steps();
      step.set_cloud_index(cloud_index);
      step.set_contrast(0.7F);
      for (const float away : {-0.1F, 0.0F, 0.1F}) step.add_quantiles(cloud_index + away);
    }
    send(topics::kClouds, "p", clouds, issue_time);
  }

  void tick(Time time) {
    v1::Tick tick;
    tick.set_subject("p");
    *tick.mutable_time() = service::to_proto(time);
    send(topics::kTicks, "p", tick, time);
  }

  std::vector<v1::Forecast> ghi() { return take_last_editions(topics::kIrradianceForecasts); }
  std::vector<v1::Forecast> power() { return take_last_editions(topics::kPowerForecasts); }
};

TEST(SolarServices, CloudsBecomeGhiGtiAndPowerWithinCapacity) {
  SolarPlant plant("region: r, tilt_deg: 0, dc_ac_ratio: 1.6");
  plant.see(kNoon, kNoon, 0.1F);
  const auto ghi = plant.ghi().at(0);
  const auto gti = plant.take<v1::Forecast>(topics::kTiltedForecasts).at(0);
  const auto power = plant.power().at(0);
  EXPECT_NEAR(gti.steps(0).mean(), ghi.steps(0).mean(), 0.01);
  EXPECT_EQ(power.steps(0).upper(), 10);
  EXPECT_LT(power.steps(3).quantiles(0), power.steps(3).mean());
  EXPECT_THAT(inputs_of(power), ElementsAre("scan"));
  EXPECT_EQ(plant.take<v1::Measurements>(topics::kEstimates).size(), 1);
}

TEST(SolarServices, EachNewRowGivesOneRunAndARepeatOrALateRowNone) {
  for (const std::string column : {"power", "ghi", "gti"}) {
    SolarPlant plant("measurements: live");
    for (const Time time : {kNoon, kNoon, kNoon - hours{1}, kNoon + hours{1}}) {
      plant.read(time, column, column == "power" ? 6 : 600);
    }
    const auto runs = plant.power();
    ASSERT_EQ(runs.size(), 2) << column;
    EXPECT_NEAR(runs[0].steps(0).mean(), 6, 1) << column;
    EXPECT_THAT(runs[0].fallback_reason(), HasSubstr("too short to fit"));
  }
}

TEST(SolarServices, ClearSkyPersistenceHoldsTheShareOfTheClearSkysPower) {
  const auto forecast_from = [](double power) {
    SolarPlant plant("measurements: live, method: clear-sky-persistence, horizon: 9h");
    plant.read(kNoon, "power", power);
    return plant.power().at(0);
  };
  const auto full = forecast_from(8);
  EXPECT_NEAR(forecast_from(4).steps(3).mean(), full.steps(3).mean() / 2, 1e-9);
  EXPECT_LT(full.steps(3).mean(), 0.7 * 8);
  EXPECT_EQ(full.steps(8).mean(), 0);
  EXPECT_EQ(full.fallback_reason(), "");
}

TEST(SolarServices, AnOutageIsNotTakenForADarkSky) {
  SolarPlant plant("measurements: live");
  plant.read(kNoon, "power", 8);
  plant.read(kNoon + hours{1}, "power", 0);
  const auto forecast = plant.power().back();
  EXPECT_GT(forecast.steps(0).mean(), 5);
  EXPECT_THAT(forecast.fallback_reason(), HasSubstr("power meter has no usable new reading"));
}

TEST(SolarServices, TheForecastPassesFromTheMeterToTheWeatherModel) {
  SolarPlant plant("measurements: live, weather: live");
  plant.run_weather(kNoon - hours{4}, 0.3);
  plant.read(kNoon, "ghi", clear_ghi(kNoon));
  const auto forecast = plant.ghi().back();
  const auto index = [&](int lead) {
    return forecast.steps(lead - 1).mean() / clear_ghi(kNoon + hours{lead});
  };
  EXPECT_GT(index(1), 0.6);
  EXPECT_GT(index(1), index(4) + 0.1);
  EXPECT_NEAR(index(24), 0.3, 0.005);
  EXPECT_THAT(inputs_of(forecast), ElementsAre("measurements", "weather"));
  EXPECT_EQ(forecast.fallback_reason(), "");
}

TEST(SolarServices, WhenTheMeterStopsTicksGoOnFromTheWeatherAndSaySo) {
  SolarPlant plant("measurements: live, weather: live");
  plant.run_weather(kNoon - hours{4}, 0.3);
  plant.read(kNoon - hours{3}, "power", 7);
  plant.tick(kNoon - hours{2});
  EXPECT_EQ(plant.power().size(), 2);
  plant.tick(kNoon);
  const auto forecast = plant.power().at(0);
  EXPECT_LT(forecast.steps(0).mean(), 3.5);
  EXPECT_THAT(forecast.fallback_reason(), HasSubstr("the other inputs are used"));
}

TEST(SolarServices, WhenTheScansStopTheMeterGoesOnAndSaysSo) {
  SolarPlant plant("region: r, measurements: live");
  plant.read(kNoon, "ghi", 0.2 * clear_ghi(kNoon));
  EXPECT_TRUE(plant.ghi().empty());
  plant.see(kNoon, kNoon - hours{8}, 0);
  const auto forecast = plant.ghi().at(0);
  EXPECT_LT(forecast.steps(0).mean(), 0.35 * clear_ghi(kNoon));
  EXPECT_THAT(inputs_of(forecast), ElementsAre("measurements"));
  EXPECT_THAT(forecast.fallback_reason(), HasSubstr("no usable scan"));
}

TEST(SolarServices, BeforeSunriseTheWeatherModelCoversForTheImages) {
  SolarPlant plant("region: r, weather: live");
  const Time night = kNoon - hours{10};
  plant.run_weather(night - hours{6}, 0.9);
  plant.see(night, night - hours{8}, 0.8F);
  const auto forecast = plant.ghi().at(0);
  EXPECT_NEAR(forecast.steps(9).mean(), 0.9 * clear_ghi(kNoon), 1);
  EXPECT_EQ(forecast.fallback_reason(), "");
}

TEST(SolarServices, TheImagesBiasIsLearnedFromThePyranometer) {
  SolarPlant plant("region: r, measurements: live");
  const auto index_forecast_after = [&](Time from, Time to) {
    for (Time time = from; time <= to; time += hours{1}) {
      plant.read(time, "ghi", clear_ghi(time));
      plant.see(time, time, 0.5F);
    }
    return plant.ghi().back().steps(2).mean() / clear_ghi(to + hours{3});
  };
  EXPECT_LT(index_forecast_after(kNoon, kNoon), 0.75);
  EXPECT_NEAR(index_forecast_after(kNoon + hours{1}, kNoon + hours{24 * 7}), 1, 0.04);
}

TEST(SolarServices, AModelIsRefittedAsItsHistoryGrows) {
  SolarPlant plant("measurements: live, method: cliper");
  std::set<std::string> versions;
  for (int hour = 0; hour < 24 * 9; ++hour) {
    const Time time = kNoon + hours{hour};
    plant.read(time, "ghi", (0.5 + 0.1 * (hour % 5)) * clear_ghi(time));
  }
  for (const auto& forecast : plant.ghi()) versions.insert(forecast.model_version());
  EXPECT_GE(versions.size(), 4);
  EXPECT_LE(versions.size(), 8);
}

TEST(SolarServices, ADamagedModelAndAMalformedForecastAreRefused) {
  SolarPlant plant("measurements: live, method: cliper");
  v1::Forecast wrong;
  wrong.set_site("p");
  EXPECT_INPUT_ERROR(plant.send(topics::kIrradianceForecasts, "p", wrong, kNoon), "must be of GHI");
  store::Transaction store(plant.store());
  models::save_model(store, {"p", "pv.plant"}, 1, kNoon, "");
  store.commit(kNoon);
  EXPECT_INPUT_ERROR(plant.read(kNoon, "ghi", 500), "pampero fit");
}

v1::SimulatePlantRequest what_if(std::vector<double> ghi, double temperature) {
  v1::SimulatePlantRequest request;
  request.set_site("p");
  const Table weather{
      .time = {kNoon, kNoon + hours{1}},
      .issue_time = {kNoon, kNoon},
      .columns = {{"ghi", std::move(ghi)}, {"temperature", {temperature, temperature}}}};
  *request.mutable_weather() = history::to_weather_runs("", weather).front();
  return request;
}

TEST(SimulatePlant, RunsThePlantOnTheCallersWeather) {
  SolarPlant plant("region: r, tilt_deg: 0");
  const auto power = [&](const v1::SimulatePlantRequest& request) {
    return pv_service::simulate_plant(plant.config(), plant.store(), request).power();
  };
  const auto cold = power(what_if({800, kMissing}, 0));
  ASSERT_EQ(cold.steps_size(), 1);
  // 10.8 MW × 0.8 suns, with cells at 22.7 °C and about 1.5% lost at the glass and in low light.
  EXPECT_NEAR(cold.steps(0).mean(), 8.6, 0.1);
  EXPECT_NEAR(power(what_if({800, 0}, 30)).steps(0).mean() / cold.steps(0).mean(), 0.89, 0.002);
  EXPECT_INPUT_ERROR(power(what_if({kMissing, kMissing}, 0)), "add the column ghi");
  EXPECT_INPUT_ERROR(power(what_if({-9999, 0}, 0)), "NaN for a missing value");
}

TEST(SolarConfig, RefusesKeysThatContradictTheMount) {
  EXPECT_INPUT_ERROR(SolarPlant("region: r, mount: single-axis, tilt_deg: 20"), "tracker");
  EXPECT_INPUT_ERROR(SolarPlant("region: r, backtracking: false"), "single-axis");
  EXPECT_INPUT_ERROR(SolarPlant("region: r, turbidity: [3, 4]"), "twelve");
  EXPECT_NEAR(SolarPlant("region: r, turbidity: uruguay-north")
                  .config()
                  .site("p")
                  .solar.turbidity.at(at("2025-07-17")),
              3.05, 0.01);
}

}  // namespace
}  // namespace pampero
