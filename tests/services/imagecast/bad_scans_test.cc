#include <gmock/gmock.h>

#include "core/error.h"
#include "image_state/motions.h"
#include "tests/services/imagecast/sky_rig.h"

namespace pampero::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::HasSubstr;

class EachMethod : public ::testing::TestWithParam<const char*> {
 protected:
  [[nodiscard]] static bool moves() { return std::string_view(GetParam()) != "persistence"; }

  /// A method that moves nothing needs no motion, and has no reason to fall back.
  static void expect_no_motion(const std::optional<v1::Clouds>& clouds, const char* reason) {
    ASSERT_TRUE(clouds);
    EXPECT_TRUE(moves() ? clouds->fallback_reason().contains(reason)
                        : clouds->fallback_reason().empty())
        << clouds->fallback_reason();
  }

  SkyRig rig_{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(Images, EachMethod,
                         ::testing::Values("auto", "farneback-blend", "block-matching",
                                           "persistence"));

TEST_P(EachMethod, TheFirstScanFallsBackAndTheSecondDoesNot) {
  expect_no_motion(rig_.drift(0), "no earlier scan");
  EXPECT_EQ(rig_.drift(1)->fallback_reason(), "");
}

TEST_P(EachMethod, AMissingScanStretchesTheIntervalUpToTheLimit) {
  rig_.drift(0);
  EXPECT_EQ(rig_.scan(2, cloud_sheet(-5, 0))->fallback_reason(), "");
  const auto field = image_state::load_field(store::Transaction(rig_.harness.store()),
                                             rig_.harness.take<v1::Motion>(topics::kMotion).back());
  ASSERT_EQ(field.has_value(), moves());
  if (field) {
    EXPECT_NEAR(field->at(96, 96)[0], -0.25, 0.02);
  }
  expect_no_motion(rig_.drift(6), "more than 30m older");
  EXPECT_EQ(rig_.drift(7)->fallback_reason(), "");
}

TEST_P(EachMethod, RepeatedLateAndEmptyScansChangeNothing) {
  SkyRig tidy(GetParam());
  for (const int steps : {0, 2}) {
    tidy.drift(steps);
    rig_.drift(steps);
  }
  EXPECT_FALSE(rig_.drift(2));
  EXPECT_FALSE(rig_.drift(1));
  EXPECT_FALSE(rig_.scan(3, uniform_sky(kMissing)));
  EXPECT_EQ(rig_.drift(4)->SerializeAsString(), tidy.drift(4)->SerializeAsString());
}

TEST_P(EachMethod, ANewSatelliteOrGridStartsAfresh) {
  rig_.drift(0);
  rig_.drift(1);
  rig_.satellite = "GOES-19";
  expect_no_motion(rig_.drift(2), "has changed");
  rig_.grid = uruguay_grid(150);
  const auto cropped = [](int steps) { return cloud_sheet(-5 * steps, 0)({0, 150}, {0, 150}); };
  expect_no_motion(rig_.scan(3, cropped(3)), "has changed");
  EXPECT_EQ(rig_.scan(4, cropped(4))->fallback_reason(), "");
}

TEST_P(EachMethod, ACloudlessSceneIsAClearSky) {
  rig_.scan(0, uniform_sky(0.125));
  const auto clouds = rig_.scan(1, uniform_sky(0.125));
  EXPECT_EQ(clouds->fallback_reason(), "");
  EXPECT_NEAR(rig_.clear_sky_index(*clouds, 5), 0.98, 0.03);
}

TEST_P(EachMethod, AnOvercastThatStandsStillStaysOvercast) {
  rig_.scan(0, uniform_sky(0.75));
  EXPECT_LT(rig_.clear_sky_index(*rig_.scan(1, uniform_sky(0.75)), 5), 0.25);
}

TEST_P(EachMethod, MissingPixelsAreFlaggedAndAreNotAClearSky) {
  cv::Mat holed = uniform_sky(0.75);
  holed.rowRange(92, 100) = kMissing;
  rig_.scan(0, uniform_sky(0.75));
  const auto clouds = rig_.scan(1, holed);
  EXPECT_THAT(clouds->fallback_reason(), HasSubstr("pixel is not seen"));
  EXPECT_LT(rig_.clear_sky_index(*clouds, 0), 0.25);
  EXPECT_FALSE(irradiance_service::satellite_estimate(rig_.harness.config().site("s"), *clouds));

  holed.rowRange(20, 180) = kMissing;
  EXPECT_THAT(rig_.scan(2, holed)->fallback_reason(), HasSubstr("climatology"));
}

TEST_P(EachMethod, InflowFromOutsideIsFlaggedAndIsNotAClearSky) {
  SkyRig rig(GetParam(), "", ", latitude: -32, longitude: -57, horizon: 5h");
  rig.scan(0, cloud_sheet(0, 0) + 0.2);
  expect_no_motion(rig.scan(1, cloud_sheet(-5, 0) + 0.2), "flows in");
  EXPECT_GT(rig.reflectance().steps(29).mean(), 0.4);
}

TEST_P(EachMethod, ASiteOutsideTheImageGetsTheClimatology) {
  for (const char* place : {", latitude: -20, longitude: -57", ", latitude: 0, longitude: 100"}) {
    SkyRig rig(GetParam(), "", place);
    EXPECT_THAT(rig.drift(0)->fallback_reason(), HasSubstr("outside the image"));
  }
}

// The sun rises there at 08:40, and stands 6° high from 09:10 to 21:55.
TEST_P(EachMethod, BeforeSunriseTheDarkIsNotTakenForAClearSky) {
  rig_.start = *parse_time("2025-11-15T08:40Z");
  const auto clouds = rig_.scan(0, uniform_sky(0.01));
  EXPECT_THAT(clouds->fallback_reason(), HasSubstr("sun is too low"));
  EXPECT_NEAR(rig_.clear_sky_index(*clouds, 5), 0.7, 0.03);
  for (int steps = 1; steps < 8; ++steps) {
    const cv::Mat lit =
        cv::min(cv::max(imagery::cos_zenith(rig_.grid, rig_.start + steps * kStep), 0), 0.1);
    const auto dawn = rig_.scan(steps, lit * 7.5);
    EXPECT_LT(rig_.clear_sky_index(*dawn, 5), dawn->has_reflectance() ? 0.3 : 0.73) << steps;
    EXPECT_TRUE(steps < 6 || dawn->fallback_reason().empty()) << dawn->fallback_reason();
  }
}

TEST_P(EachMethod, DuskRunsIntoNightWithNoLight) {
  rig_.start = *parse_time("2025-11-15T21:30Z");
  std::optional<v1::Clouds> clouds;
  for (int steps = 0; steps < 8; ++steps) clouds = rig_.drift(steps);
  EXPECT_THAT(clouds->fallback_reason(), HasSubstr("sun is too low"));
  EXPECT_EQ(rig_.ghi(*clouds).steps_size(), 6);
  EXPECT_EQ(rig_.ghi(*clouds).steps(5).mean(), 0);
}

TEST_P(EachMethod, WhenScansStopTheLastIsCarriedOnAndThenTheClimatologyTakesOver) {
  rig_.scan(0, uniform_sky(0.75));
  rig_.scan(1, uniform_sky(0.75));
  EXPECT_FALSE(rig_.tick(4));
  const auto carried = rig_.tick(5);
  EXPECT_THAT(carried->fallback_reason(), HasSubstr("carried on"));
  EXPECT_EQ(service::from_proto(carried->issue_time()), kMidday + 50min);
  EXPECT_EQ(service::from_proto(rig_.ghi(*carried).inputs(0).time()), kMidday + 10min);
  EXPECT_LT(rig_.clear_sky_index(*carried, 0), 0.25);
  EXPECT_FALSE(carried->has_reflectance());
  EXPECT_THAT(rig_.tick(40)->fallback_reason(), HasSubstr("climatology"));
}

TEST(Ticks, ARegionWithNoScanWaitsBeforeItFallsBack) {
  SkyRig rig;
  EXPECT_FALSE(rig.tick(0));
  EXPECT_FALSE(rig.tick(3));
  EXPECT_THAT(rig.tick(4)->fallback_reason(), HasSubstr("no scan has come"));
}

TEST(Settings, TheGapIsAKeyAndBlocksMustFitTheirSearch) {
  SkyRig rig("auto", ", max_scan_gap: 10m");
  rig.drift(0);
  EXPECT_THAT(rig.drift(2)->fallback_reason(), HasSubstr("more than 10m older"));
  EXPECT_THROW(SkyRig("auto", ", block_matching: {cell_px: 135}"), InputError);
  EXPECT_THROW(SkyRig("auto", ", block_matching: {cell: 35}"), InputError);
}

}  // namespace
}  // namespace pampero::testing
