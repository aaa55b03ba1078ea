#include "config/config.h"

#include "config/methods.h"
#include "tests/support/files.h"

namespace pampero::config {
namespace {

using namespace std::chrono_literals;

const std::string kTwoSites = R"(regions:
- {id: north, images: scans, step: 15m, horizon: 3h}
sites:
- &plant
  id: roof
  kind: pv
  region: north
  latitude: -31
  longitude: 302
  capacity_mw: 2
- {id: farm, kind: wind, capacity_mw: 50, measurements: m.csv, weather: w.csv}
)";

Config parse_text(const std::string& yaml) { return parse(yaml, "etc/a.yaml"); }

TEST(Config, SitesInheritFromTheirRegionAndPathsStartAtTheFile) {
  const Config config = parse_text(kTwoSites);
  EXPECT_EQ(config.site("roof").step, 15min);
  EXPECT_EQ(config.site("roof").horizon, 3h);
  EXPECT_EQ(config.site("roof").location->longitude, -58);
  EXPECT_EQ(config.site("farm").horizon, 48h);
  EXPECT_EQ(config.site("farm").measurements->path, "etc/m.csv");
}

TEST(Config, AnchorsMergeUnderASitesOwnKeys) {
  const Config config = parse_text(kTwoSites + "- {<<: *plant, id: twin}\n");
  EXPECT_EQ(config.site("twin").capacity_mw, 2);
}

TEST(Config, ACountOfQuantilesIsEvenlySpaced) {
  const auto levels = parse_text(kTwoSites + "quantiles: 99").quantiles;
  ASSERT_EQ(levels.size(), 99);
  EXPECT_EQ(levels.front(), 0.01);
  EXPECT_EQ(levels.back(), 0.99);
}

TEST(Config, AnUnknownKeyIsGivenItsLineAndTheNearestKey) {
  EXPECT_INPUT_ERROR(
      parse_text(kTwoSites + "quantile: 9"),
      R"(etc/a.yaml:12: unknown key "quantile"; the nearest known key is "quantiles")");
  EXPECT_INPUT_ERROR(parse_text(kTwoSites + "- {<<: *plant, id: b, tilt: 3}"), R"(is "tilt_deg")");
  EXPECT_INPUT_ERROR(parse_text("sites:\n- id: a\n  kind: station\n  lattitude: 3\n  longitude: 4"),
                     R"(a.yaml:4: unknown key "lattitude"; the nearest known key is "latitude")");
}

TEST(Config, MistakesNameTheirPlaceAndCause) {
  const auto with_site = [](const std::string& keys) {
    return parse_text(kTwoSites + "- {<<: *plant, " + keys + "}");
  };
  EXPECT_INPUT_ERROR(with_site("id: roof"), "a.yaml:12: id: another site has this id");
  EXPECT_INPUT_ERROR(with_site("id: b, latitude: 91"), "91 is not between -90 and 90");
  EXPECT_INPUT_ERROR(with_site("id: b, step: 10"), "not a duration");
  EXPECT_INPUT_ERROR(with_site("id: b, step: 7m"), "divide a day");
  EXPECT_INPUT_ERROR(with_site("id: b, region: south"), R"(no region "south")");
  EXPECT_INPUT_ERROR(with_site("id: b, id: c"), "given twice");
  EXPECT_INPUT_ERROR(with_site("id: b, method: persistence"), "set it on the region");
  EXPECT_INPUT_ERROR(parse_text("sites: [{id: a, kind: wind, capacity_mw: 1}]"), "has no input");
  EXPECT_INPUT_ERROR(parse_text("sites: [}"), "a.yaml:1: not valid YAML");
  EXPECT_INPUT_ERROR(parse_text("a: &loop [*loop]"), "nested too deeply");
  EXPECT_INPUT_ERROR(load("absent.yaml"), "absent.yaml: there is no configuration file");
}

TEST(Config, AMethodGoesToTheSitesThatAllowIt) {
  Config config = parse_text(kTwoSites);
  choose_method(config, "farneback-blend");
  EXPECT_EQ(config.region("north").method, "farneback-blend");
  EXPECT_EQ(config.site("roof").method, "farneback-blend");
  EXPECT_EQ(config.site("farm").method, "auto");
  EXPECT_INPUT_ERROR(choose_method(config, "lstm"), "allow only arx, auto, block-matching");
}

}  // namespace
}  // namespace pampero::config
