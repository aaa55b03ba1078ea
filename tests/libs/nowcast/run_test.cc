#include "nowcast/run.h"

#include <gtest/gtest.h>

#include "nowcast/maps.h"
#include "nowcast/probes.h"
#include "sun/interval.h"
#include "tests/libs/nowcast/uruguay.h"

namespace pampero::nowcast {
namespace {

using namespace std::chrono_literals;
using namespace pampero::testing;

Scene scene_of(const cv::Mat& image) { return {image, uruguay_grid(), kMidday, true}; }

Viewpoint at_pixel(double column, double row) {
  return *Viewpoint::of(uruguay_grid(), imagery::Pixel{column, row});
}

/// Five columns to the west in 10 minutes.
motion::Field westward() { return {cv::Mat(1, 1, CV_32FC2, cv::Scalar(-0.5, 0))}; }

TEST(Published, TheBlendInterpolatesItsWeights) {
  EXPECT_DOUBLE_EQ(blend_weights(published_blend(), 20min).moved, 0.508);
  EXPECT_NEAR(blend_weights(published_blend(), 75min).smoothed, 0.644, 1e-9);
  EXPECT_DOUBLE_EQ(blend_weights(published_blend(), 5h).smoothed, 0.476);
}

TEST(Published, TheBlendIsItsThreeParts) {
  const cv::Mat scan = cloud_sheet(0, 0);
  const auto blended = blend(scene_of(scan), westward(), 10min, published_blend());
  blended->advance();
  const double expected = 0.713 * scan.at<float>(96, 101) +
                          0.252 * cv::mean(scan(cv::Rect(96, 91, 10, 10)))[0] +
                          0.035 * cv::mean(scan(cv::Rect(91, 91, 10, 10)))[0];
  EXPECT_NEAR(blended->at({96, 96}, {}).reflectance, expected, 1e-5);
  EXPECT_NEAR(blended->image(1).at<float>(96, 96), expected, 1e-5);
}

TEST(Published, WestwardCloudsKeepMovingWestAndInflowIsNotClearSky) {
  const Scene scene = scene_of(cloud_sheet(0, 0));
  for (const Direction direction : {Direction::kBackward, Direction::kForward}) {
    const auto moved = advect(scene, scene.reflectance(), westward(), 10min, direction);
    for (int step = 0; step < 30; ++step) moved->advance();
    EXPECT_FLOAT_EQ(moved->at({20, 96}, {}).reflectance, cloud_sheet(-150, 0).at<float>(96, 20));
    EXPECT_FALSE(moved->at({20, 96}, {}).unseen);
    EXPECT_TRUE(moved->at({96, 96}, {}).unseen);
    EXPECT_NEAR(moved->at({96, 96}, {}).reflectance,
                cv::mean(scene.reflectance()(cv::Rect(91, 91, 10, 10)))[0], 1e-5);
  }
}

TEST(Published, PushedPixelsLeaveNoHolesAndAverageWhereTheyMeet) {
  cv::Mat image = uniform_sky(0.3);
  image.colRange(96, image.cols) = 0.7;
  for (const float speed : {0.5F, -0.5F}) {
    motion::Field field{cv::Mat(1, image.cols, CV_32FC2, cv::Scalar(speed, 0))};
    field.velocity.colRange(96, image.cols) = cv::Scalar(-speed, 0);
    const auto moved = advect(scene_of(image), image, field, 10min, Direction::kForward);
    moved->advance();
    EXPECT_NEAR(moved->at({93, 50}, {}).reflectance, speed > 0 ? 0.5 : 0.3, 1e-6);
    EXPECT_NEAR(moved->at({98, 50}, {}).reflectance, speed > 0 ? 0.5 : 0.7, 1e-6);
  }
}

TEST(Runs, ACoastlineDoesNotDrift) {
  cv::Mat image = uniform_sky(0.05);
  image.colRange(96, image.cols) = 0.2;
  cv::Mat ground(image.size(), CV_16SC4, cv::Scalar(0, 500, 0, 0));
  ground.colRange(96, image.cols) = cv::Scalar(0, 2000, 0, 0);
  nowcast::Run run(scene_of(image), {.field = westward(), .ground = ground}, {},
                   {.method = Method::kBlockMatching});
  for (int step = 0; step < 6; ++step) run.advance();
  EXPECT_NEAR(run.sky(at_pixel(85, 96)).reflectance.mean, 0.05, 1e-4);
  EXPECT_NEAR(run.sky(at_pixel(100, 96)).reflectance.mean, 0.2, 1e-4);
  EXPECT_LT(cv::norm(run.image(1), image, cv::NORM_INF), 1e-4);
}

TEST(Runs, MapsAgreeWithSitesForEveryMethodAndModel) {
  using enum Method;
  for (const Method method : {kAuto, kFarnebackBlend, kBlockMatching, kPersistence}) {
    for (const auto model : {IrradianceModel::kHeliosat, IrradianceModel::kJptV2}) {
      nowcast::Run run(scene_of(cloud_sheet(0, 0)), {.field = westward()}, {},
                       {.method = method, .irradiance = model});
      for (int step = 0; step < 3; ++step) run.advance();
      const Maps maps = MapMaker(run, 1, {}).draw(kMidday + 30min);
      const Sky sky = run.sky(at_pixel(96, 96));
      const sun::Position sun = sun::position(kMidday + 30min, kCentre);
      EXPECT_NEAR(maps.reflectance.at<float>(96, 96), sky.reflectance.mean, 1e-3);
      EXPECT_NEAR(
          maps.ghi.at<float>(96, 96),
          ghi_under({sky.cloud_index.mean, sky.contrast}, model, sun, sun::esra(sun, 3.5).ghi), 8);
      EXPECT_TRUE(cv::checkRange(maps.ghi, true, nullptr, 0, 1300));
    }
  }
}

TEST(Runs, FarAheadTheForecastIsTheClimatology) {
  nowcast::Run run(scene_of(uniform_sky(0.8)), {}, {}, {.step = 1h});
  for (int step = 0; step < 30; ++step) run.advance();
  // A third is clear, and the rest is even between 0 and 0.9.
  EXPECT_NEAR(run.sky(at_pixel(96, 96)).cloud_index.mean, 0.3, 0.01);
}

TEST(Learning, TheBrightEndComesFromTheImagery) {
  Calibration calibration;
  const auto probes = place_probes(uruguay_grid());
  const auto show = [&](double reflectance) {
    const nowcast::Run run(scene_of(uniform_sky(reflectance)), {}, calibration, {});
    Verifier(run, probes).survey(calibration);
    return cloud_reflectance(calibration);
  };
  EXPECT_DOUBLE_EQ(show(0.15), cloud_reflectance({}));
  EXPECT_NEAR(show(0.835), 0.84, 0.01);
  EXPECT_NEAR(show(0.975), 0.98, 0.01);
}

TEST(Learning, CloudThatOnlyMovesGivesAllTheWeightToTheMovedImage) {
  const auto probes = place_probes(uruguay_grid());
  const RunOptions options{.method = Method::kFarnebackBlend};
  nowcast::Run run(scene_of(cloud_sheet(0, 0)), {.field = westward()}, {}, options);
  run.advance();
  const cv::Mat forecast = forecast_probes(run, probes);
  const Verifier verifier(nowcast::Run(scene_of(cloud_sheet(-5, 0)), {}, {}, options), probes);
  Calibration calibration;
  for (int scan = 0; scan < 30; ++scan) {
    if (scan == 20) {
      EXPECT_EQ(fitted_blend(calibration, 10min), published_blend());
    }
    verifier.learn(forecast, 10min, calibration.leads[1]);
  }
  const BlendTable fitted = fitted_blend(calibration, 10min);
  EXPECT_NEAR(blend_weights(fitted, 10min).moved, 1, 0.01);
  EXPECT_NEAR(blend_weights(fitted, 10min).smoothed, 0, 0.01);
  EXPECT_EQ(blend_weights(fitted, 1h), blend_weights(published_blend(), 1h));
}

}  // namespace
}  // namespace pampero::nowcast
