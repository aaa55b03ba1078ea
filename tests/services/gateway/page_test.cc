#include "history/history.h"
#include "services/gateway/web/fan.h"
#include "services/gateway/web/fleet.h"
#include "services/gateway/web/plain_map.h"
#include "tests/services/gateway/fixture.h"

namespace pampero::gateway_service {
namespace {

using ::testing::ElementsAre;

class PageTest : public GatewayTest {
 protected:
  /// The same reading for each of the hours that end in (from, to].
  void measure(const std::string& site, Time from, Time to, double power) {
    Table table{.interval = 1h};
    for (Time time = from + 1h; time <= to; time += 1h) {
      table.time.push_back(time);
      table.columns["power"].push_back(power);
    }
    store::Transaction writer(*store);
    history::record_measurements(writer, config.site(site), history::to_measurements(site, table));
    writer.commit(to);
  }

  std::vector<std::string> listed(const FleetQuery& query, const Scope& scope = {true}) {
    const auto view = Fleet(config, *store).overview(scope, query, noon);
    std::vector<std::string> ids;
    for (const auto& subject : view.subjects()) ids.push_back(subject.id());
    return ids;
  }
};

TEST_F(PageTest, TheFleetListsNoticesThenMissingForecastsThenTheLargestErrors) {
  for (const char* site : {"a", "b/<c>", "north"}) {
    archive(hourly_run(site, noon - 3h, {5, 5, 5}));
    archive(hourly_run(site, noon, {5, 5, 5}));
  }
  measure("a", noon - 3h, noon, 4);
  measure("b/<c>", noon - 3h, noon, 8);
  v1::Forecast tripped = hourly_run("d", noon, {0, 0, 0});
  tripped.set_notice("Parada since 09:00");
  archive(tripped);
  EXPECT_THAT(listed({}), ElementsAre("d", "south", "north", "b/<c>", "a"));
  EXPECT_THAT(listed({.most_rows = 2}), ElementsAre("d", "south"));
  EXPECT_THAT(listed({.search = "WIND paráda"}), ElementsAre("d"));
  EXPECT_THAT(listed({.state = "missing"}), ElementsAre("south"));

  const auto mine = Fleet(config, *store).overview({.ids = {"b/<c>"}}, {}, noon);
  EXPECT_EQ(mine.total(), 1);
  EXPECT_EQ(mine.states().size(), 1U);
  EXPECT_EQ(mine.subjects(0).recent_error(), 3);
  EXPECT_EQ(mine.subjects(0).recent_bias(), -3);
}

TEST_F(PageTest, ADaysEnergyIsItsReadingsAndThenTheNewestRun) {
  archive(hourly_run("a", noon - 6h, std::vector(24, 3.0)));
  v1::Forecast latest = hourly_run("a", noon, std::vector(36, 4.0));
  for (v1::Step& step : *latest.mutable_steps()) step.set_potential(5);
  archive(latest);
  measure("a", noon - 13h, noon, 2);

  // Madrid's day runs from 23:00 to 23:00.
  const auto view =
      fan(config, *store, {true}, "a", formats::TimeZone::named("Europe/Madrid"), noon);
  const v1::PageDay& today = view.days(0);
  EXPECT_EQ(today.hours(), 24);
  EXPECT_EQ(today.measured_hours(), 13);
  EXPECT_DOUBLE_EQ(today.mean(), 13 * 2 + 11 * 4);
  EXPECT_NEAR(today.lower(), 13 * 2 + 11 * 8 * 0.025, 1e-9);
  EXPECT_TRUE(today.widest());
  EXPECT_DOUBLE_EQ(today.change(), 11);
  EXPECT_DOUBLE_EQ(today.held_back(), 11);
  const v1::PageDay& tomorrow = view.days(1);
  EXPECT_DOUBLE_EQ(tomorrow.mean(), 24 * 4);
  EXPECT_EQ(tomorrow.compared_hours(), 7);
  EXPECT_DOUBLE_EQ(tomorrow.change(), 7);
}

/// By the number of coasts that a ray from the site to the east crosses.
bool is_on_land(const v1::PageSky& map, int site) {
  const float x = map.sites(site).points(0);
  const float y = map.sites(site).points(1);
  bool is_inside = false;
  for (const v1::PagePath& ring : map.coasts()) {
    const auto& at = ring.points();
    for (int i = 0, last = at.size() - 2; i < at.size(); last = i, i += 2) {
      if ((at[i + 1] > y) == (at[last + 1] > y)) continue;
      const float share = (y - at[i + 1]) / (at[last + 1] - at[i + 1]);
      if (at[i] + share * (at[last] - at[i]) > x) is_inside = !is_inside;
    }
  }
  return is_inside;
}

TEST_F(PageTest, ThePlainMapPutsSitesOnLandOrAtSeaEvenAcrossTheDateLine) {
  const auto map_of = [&](Location west, Location east) {
    config.sites[0].location = west;
    config.sites[1].location = east;
    return plain_map(config, {true}, {});
  };
  // Brussels, and the Dogger Bank to its north-west.
  const auto north_sea = map_of({54.7, 2.0}, {50.85, 4.35});
  EXPECT_FALSE(is_on_land(north_sea, 0));
  EXPECT_TRUE(is_on_land(north_sea, 1));
  EXPECT_GT(north_sea.borders_size(), 3);
  // The middles of Fiji's Viti Levu and of Samoa's Savai'i.
  const auto pacific = map_of({-17.8, 178.0}, {-13.6, -172.45});
  EXPECT_TRUE(is_on_land(pacific, 0) && is_on_land(pacific, 1));
  EXPECT_LT(pacific.sites(0).points(0), pacific.sites(1).points(0));
  EXPECT_EQ(plain_map(config, {.ids = {"a"}}, {}).sites_size(), 1);
  EXPECT_EQ(plain_map(config, {.ids = {"d"}}, {}).columns(), 0);
}

}  // namespace
}  // namespace pampero::gateway_service
