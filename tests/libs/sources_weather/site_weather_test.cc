#include "sources/site_weather.h"

#include "history/history.h"
#include "store/sqlite_store.h"
#include "tests/support/files.h"

namespace pampero::sources {
namespace {

TEST(SiteWeather, EachFileAndEachNameInAColumnIsAModelOfItsOwn) {
  const testing::Scratch folder;
  const std::string run = "2026-03-02T00:00Z,2026-03-02T01:00Z,7";
  for (const char* name : {"a/runs.csv", "b/runs.csv", "vendor.csv", "named.csv"}) {
    folder.write(name, "issue_time,time,wind_speed\n" + run + "\n");
  }
  folder.write("both.csv", "issue_time,time,wind_speed,model\n" + run + ",gfs\n" + run + ",icon\n");
  const config::Config config = config::parse(R"(
sites:
- {id: lone, kind: wind, capacity_mw: 1, weather: vendor.csv}
- id: many
  kind: wind
  capacity_mw: 1
  weather: [a/runs.csv, b/runs.csv, vendor.csv, {path: named.csv, model: wrf, delay: 2h}, both.csv]
)",
                                              folder.path() / "pampero.yaml");

  const auto runs = gather_weather(config, {});
  EXPECT_EQ(runs[0].at(0).model(), "");
  std::vector<std::string> models;
  for (const v1::WeatherRun& each : runs[1]) models.push_back(each.model());
  EXPECT_THAT(models, ::testing::ElementsAre("runs.csv 1", "runs.csv 2", "vendor.csv", "wrf", "gfs",
                                             "icon"));
  EXPECT_EQ(runs[1][3].known_time().seconds(), to_seconds(testing::at("2026-03-02T02:00Z")));
}

TEST(SiteWeather, ALiveRunIsCheckedBeforeItIsRecorded) {
  const config::Config config = config::parse(
      "sites: [{id: a, kind: station, latitude: 0, longitude: 0, weather: live}]", "pampero.yaml");
  const Time start = testing::at("2026-03-02T11:00Z");
  const Table joules{.time = {testing::at("2026-03-02T12:00Z"), testing::at("2026-03-02T13:00Z")},
                     .issue_time = {start, start},
                     .columns = {{"ghi", {800 * 3600, 700 * 3600}}}};
  store::SqliteStore store;
  store::Transaction recorded(store);
  history::record_weather(recorded, config.sites[0], history::to_weather_runs("a", joules).front(),
                          start);
  EXPECT_THAT(history::latest_weather(recorded, config.sites[0], start)->columns.at("ghi"),
              ::testing::ElementsAre(800, 700));
}

}  // namespace
}  // namespace pampero::sources
