#include <gmock/gmock.h>

#include "core/error.h"
#include "image_state/calibrations.h"
#include "image_state/maps.h"
#include "image_state/motions.h"
#include "models/store.h"
#include "pampero/v1/score_sums.pb.h"
#include "service/score_sums.h"
#include "tests/services/imagecast/sky_rig.h"

namespace pampero::testing {
namespace {

using namespace std::chrono_literals;

double width_of(const v1::Step& step) { return step.upper() - step.lower(); }

/// The sums of one subject's reflectance, over the scores published since the last call.
scores::Card take_scores(SkyRig& rig, const std::string& subject) {
  scores::Card card;
  for (const auto& errors : rig.harness.take<v1::ImageErrors>(topics::kImageErrors)) {
    if (errors.subject() == subject && errors.variable() == v1::VARIABLE_REFLECTANCE) {
      card.merge(service::from_proto(errors.sums()));
    }
  }
  return card;
}

TEST(Auto, IntervalsAreWideUnderBrokenCloudAndNarrowUnderAClearSky) {
  SkyRig broken;
  SkyRig clear;
  broken.drift(0);
  clear.scan(0, uniform_sky(0.125));
  const auto cloudy = broken.ghi(*broken.drift(1)).steps(5);
  const auto sunny = clear.ghi(*clear.scan(1, uniform_sky(0.125))).steps(5);
  EXPECT_GT(width_of(cloudy), 2 * width_of(sunny));
  EXPECT_GT(width_of(broken.reflectance().steps(5)), 3 * width_of(clear.reflectance().steps(5)));
  EXPECT_TRUE(std::ranges::is_sorted(cloudy.quantiles()));
  EXPECT_NEAR(cloudy.quantiles(3), cloudy.mean(), 10);
}

TEST(Auto, AFrontReachesASiteThatIsStillClear) {
  SkyRig rig;
  for (int steps = 0; steps < 3; ++steps) {
    cv::Mat front = cloud_sheet(-10 * steps, 0) + 0.2;
    front.colRange(0, 150 - 10 * steps) = 0.125;
    rig.scan(steps, front);
  }
  const v1::Forecast forecast = rig.reflectance();
  EXPECT_LT(forecast.steps(0).mean(), 0.16);
  EXPECT_GT(forecast.steps(5).mean(), 0.45);
}

TEST(Auto, ABrightGroundIsNotCloud) {
  const cv::Mat desert = cloud_sheet(0, 0) * 0.1 + 0.32;
  SkyRig rig;
  rig.scan(0, desert);
  EXPECT_NEAR(rig.clear_sky_index(*rig.scan(1, desert * 1.002), 5), 1, 0.02);
}

TEST(Auto, ItLearnsFromItsErrorsAndFitHandsTheLessonsOn) {
  SkyRig rig;
  for (int steps = 0; steps < 3; ++steps) rig.drift(steps);
  const double cold = take_scores(rig, "r/image").by_lead.at(10min).errors.mae();
  for (int steps = 3; steps < 18; ++steps) rig.drift(steps);
  static_cast<void>(take_scores(rig, "r/image"));
  rig.drift(18);
  const scores::Sums warm = take_scores(rig, "r/image").by_lead.at(10min);
  EXPECT_LT(warm.errors.mae(), cold / 2);
  EXPECT_GT(warm.references.at("persistence").skill(), 0.7);
  EXPECT_NEAR(warm.distribution.coverage(), 0.95, 0.05);

  EXPECT_EQ(rig.harness.fit(kMidday + 19 * kStep).sections_size(), 1);
  SkyRig heir;
  SkyRig novice;
  models::copy_models(rig.harness.store(), heir.harness.store(), kDistantFuture);
  for (const int steps : {19, 20}) {
    heir.drift(steps);
    novice.drift(steps);
  }
  const v1::Forecast inherited = heir.reflectance();
  EXPECT_THAT(inherited.model_version(), ::testing::StartsWith("2025-11-15"));
  EXPECT_LT(width_of(inherited.steps(2)), width_of(novice.reflectance().steps(2)) / 2);
}

TEST(Auto, AFitOnAFewScansDoesNotReplaceWhatWasLearnedFromMany) {
  SkyRig live;
  SkyRig fit;
  for (int steps = 0; steps < 9; ++steps) live.drift(steps);
  for (int steps = 6; steps < 9; ++steps) fit.drift(steps);
  static_cast<void>(fit.harness.fit(kMidday + 9 * kStep));
  store::Store& few = fit.harness.store();
  store::Store& many = live.harness.store();
  const config::Region& region = live.harness.config().region("r");
  EXPECT_TRUE(image_state::outlearned_models(many, few, region).empty());
  const auto left = image_state::outlearned_models(few, many, region);
  EXPECT_EQ(models::copy_models(few, many, kDistantFuture, left), 0);
  EXPECT_GT(models::copy_models(few, many, kDistantFuture), 0);
}

TEST(Scores, TheRegionalMeanIsOnePairForEachScanAndLead) {
  SkyRig rig("persistence");
  rig.scan(0, uniform_sky(0.5));
  rig.scan(1, uniform_sky(0.625));
  const scores::ErrorSums errors = take_scores(rig, "r/mean").by_lead.at(10min).errors;
  EXPECT_EQ(errors.count, 1);
  EXPECT_NEAR(errors.bias(), -0.125, 1e-6);
}

TEST(Ground, DaysOfScansTeachASaltFlatWithoutAFit) {
  SkyRig rig("persistence");
  std::optional<v1::Clouds> clouds;
  for (int day = 0; day < 5; ++day) {
    for (int hour = -3; hour <= 3; ++hour)
      clouds = rig.scan(144 * day + 6 * hour, uniform_sky(0.6));
    if (day == 0) {
      EXPECT_LT(rig.clear_sky_index(*clouds, 0), 0.4);
    }
  }
  EXPECT_NEAR(rig.clear_sky_index(*clouds, 0), 0.975, 0.05);
  EXPECT_THAT(clouds->model_version(), ::testing::StartsWith("ground"));
}

TEST(Sites, TheirStepsEndOnMultiplesOfTheirOwn) {
  SkyRig rig("persistence", "", ", latitude: -32, longitude: -57, step: 1h, horizon: 3h");
  const v1::Forecast ghi = rig.ghi(*rig.scan(1, uniform_sky(0.9)));
  ASSERT_EQ(ghi.steps_size(), 3);
  EXPECT_EQ(service::from_proto(ghi.steps(0).valid_time()), kMidday + 1h);
  EXPECT_NEAR(ghi.steps(2).mean(), 0.045 * sun::mean_sky(kMidday + 3h, 1h, kCentre).clear.ghi,
              1e-3);
  EXPECT_DOUBLE_EQ(ghi.steps(2).reference(), ghi.steps(2).mean());
  EXPECT_TRUE(ghi.quantile_levels().empty());
  EXPECT_EQ(rig.reflectance().steps_size(), 3);
}

TEST(Sites, TheEstimateIsTheMeanSinceTheScanBefore) {
  SkyRig rig("persistence");
  rig.scan(0, uniform_sky(0.8));
  const auto clouds = rig.scan(1, uniform_sky(0.5));
  const auto row =
      irradiance_service::satellite_estimate(rig.harness.config().site("s"), *clouds)->rows(0);
  EXPECT_EQ(row.reflectance(), 0.5);
  const double index = 0.045 + 0.93 * (1 - (1 + clouds->steps(0).cloud_index()) / 2);
  EXPECT_NEAR(row.satellite_ghi(), index * sun::mean_sky(kMidday + kStep, kStep, kCentre).clear.ghi,
              1);
}

TEST(Sites, MalformedCloudsAreRefused) {
  SkyRig rig;
  v1::Clouds clouds = *rig.drift(0);
  clouds.mutable_steps(2)->mutable_quantiles()->RemoveLast();
  EXPECT_THROW(static_cast<void>(rig.ghi(clouds)), InputError);
  EXPECT_THROW(static_cast<void>(rig.ghi({})), InputError);
}

TEST(Maps, ThereIsOneForTheScanAndEachStepAtTheSizeAskedFor) {
  SkyRig rig;
  rig.drift(0);
  rig.drift(1);
  const store::Transaction store(rig.harness.store());
  const v1::Motion motion = *image_state::latest_motion(store, "r");
  std::vector<image_state::ForecastMap> maps;
  ASSERT_TRUE(image_state::for_each_map(rig.harness.config(), store, motion, {.longest_side = 64},
                                        [&](const auto& map) { maps.push_back(map); }));
  ASSERT_EQ(maps.size(), 7U);
  EXPECT_EQ(maps[6].valid_time, kMidday + 70min);
  EXPECT_EQ(maps[6].ghi.size(), cv::Size(64, 64));
  EXPECT_EQ(image_state::map_grid(motion, {.longest_side = 64}).columns, 64);
  EXPECT_EQ(maps[0].reflectance.at<float>(10, 20), cloud_sheet(-5, 0).at<float>(31, 61));
  EXPECT_NEAR(image_state::load_field(store, motion)->at(96, 96)[0], -0.5, 0.04);
}

TEST(Rasters, ThoseOfALargeRegionGoOnceTheyHaveServed) {
  constexpr int kSide = 1500;
  SkyRig rig;
  rig.grid = uruguay_grid(kSide);
  const auto rasters_held = [&] {
    return std::ranges::count_if(rig.harness.store().value_names(kMidday), [](const auto& name) {
      return name.key.starts_with("frame") || name.key.starts_with("motion/");
    });
  };
  for (int steps = 0; steps < 4; ++steps) rig.scan(steps, uniform_sky(0.3, kSide));
  const auto level = rasters_held();
  EXPECT_EQ(rig.scan(4, uniform_sky(0.3, kSide))->fallback_reason(), "");
  EXPECT_EQ(rasters_held(), level);
}

}  // namespace
}  // namespace pampero::testing
