#include "config/config.h"
#include "config/mount_warnings.h"
#include "tests/support/files.h"

namespace pampero::config {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// The further keys are on line 3.
Site plant_with(const std::string& keys, int latitude = 40) {
  return parse(
             "sites:\n- {id: p, kind: pv, capacity_mw: 1, weather: w.csv, longitude: 0, "
             "latitude: " +
                 std::to_string(latitude) + ",\n   " + keys + "}",
             "a.yaml")
      .sites.front();
}

std::vector<std::string> warnings_for(const std::string& keys, int latitude = 40) {
  return mount_warnings(std::vector{plant_with(keys, latitude)});
}

TEST(PlantShape, ArraysTakeTheKeysOfAMountAndTheLargestLeads) {
  const auto plant = plant_with(
                         "bifaciality: 0.7, ground_coverage: 0.5, arrays: [{share: 0.333}, "
                         "{share: 0.666, mount: single-axis, ground_coverage: 0.3}]")
                         .solar.plant;
  ASSERT_EQ(plant.arrays.size(), 2);
  EXPECT_DOUBLE_EQ(plant.arrays[0].share, 1.0 / 3);
  EXPECT_EQ(std::get<pv::Tracker>(plant.mount).ground_coverage, 0.3);
  EXPECT_EQ(plant.ground_coverage, 0.5);
  EXPECT_EQ(plant.bifaciality, 0.7);
}

TEST(PlantShape, UprightBifacialRowsStandFurtherApart) {
  EXPECT_EQ(plant_with("bifaciality: 0.7, tilt_deg: 20").solar.plant.ground_coverage, 0.4);
  EXPECT_DOUBLE_EQ(plant_with("bifaciality: 0.7, tilt_deg: 90").solar.plant.ground_coverage, 0.2);
}

TEST(PlantShape, MistakesNameTheirLine) {
  EXPECT_INPUT_ERROR(plant_with("arrays: [{share: 0.5}, {share: 0.4}]"),
                     "a.yaml:3: arrays: the shares add up to 0.9");
  EXPECT_INPUT_ERROR(plant_with("arrays: []"), "a.yaml:3: arrays: the shares add up to 0");
  EXPECT_INPUT_ERROR(plant_with("arrays: [{share: 50}]"), "a.yaml:3: share: 50 is not between");
  EXPECT_INPUT_ERROR(plant_with("arrays: [{tilt_deg: 5}]"), "a.yaml:3: share: this key is needed");
  EXPECT_INPUT_ERROR(plant_with("arrays: [{share: 1, tilt: 5}]"), "is \"tilt_deg\"");
  EXPECT_INPUT_ERROR(plant_with("tilt_deg: 5, arrays: [{share: 1}]"), "give this in each");
  EXPECT_INPUT_ERROR(plant_with("azimuth_deg: -90"), "counts from the south, add 180");
  EXPECT_INPUT_ERROR(plant_with("bifaciality: 70"), "a.yaml:3: bifaciality: 70 is not between");
  EXPECT_INPUT_ERROR(plant_with("ground_coverage: 0.5"), "or give bifaciality");
}

TEST(MountWarnings, ASteepPlantThatFacesThePoleIsNamedInEitherHemisphere) {
  EXPECT_THAT(warnings_for("azimuth_deg: 10"), ElementsAre(HasSubstr("azimuth_deg 10 ")));
  EXPECT_THAT(warnings_for("azimuth_deg: 180", -30), ElementsAre(HasSubstr("write 0")));
  EXPECT_THAT(warnings_for("arrays: [{share: 0.7, azimuth_deg: 340}, {share: 0.3}]"),
              ElementsAre(HasSubstr("write 160")));
}

TEST(MountWarnings, RadiansAndACrosswiseAxisAreNamed) {
  EXPECT_THAT(warnings_for("tilt_deg: 0.52, azimuth_deg: 3.14"), ElementsAre(HasSubstr("radians")));
  EXPECT_THAT(warnings_for("mount: single-axis, axis_azimuth_deg: 270"),
              ElementsAre(HasSubstr("axis_azimuth_deg 270")));
}

TEST(MountWarnings, SoundMountsDrawNone) {
  for (const char* keys : {"azimuth_deg: 90", "tilt_deg: 5, azimuth_deg: 0", "mount: single-axis",
                           "tilt_deg: 90, azimuth_deg: 0, bifaciality: 0.9",
                           "arrays: [{share: 0.5, azimuth_deg: 0}, {share: 0.5}]"}) {
    EXPECT_THAT(warnings_for(keys), IsEmpty()) << keys;
  }
  EXPECT_THAT(warnings_for("azimuth_deg: 0", -30), IsEmpty());
  EXPECT_THAT(warnings_for("tilt_deg: 15, azimuth_deg: 0", 8), IsEmpty());
}

TEST(MountWarnings, AFleetGetsOneLine) {
  EXPECT_THAT(mount_warnings(std::vector<Site>(1000, plant_with("azimuth_deg: 0"))),
              ElementsAre(HasSubstr("and 995 more")));
}

}  // namespace
}  // namespace pampero::config
