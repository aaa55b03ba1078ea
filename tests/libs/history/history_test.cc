#include "history/history.h"

#include "history/availability.h"
#include "history/runs.h"
#include "history/screening.h"
#include "service/codec.h"
#include "store/sqlite_store.h"
#include "tests/support/files.h"

namespace pampero::history {
namespace {

using namespace std::chrono_literals;

class History : public ::testing::Test {
 protected:
  void record(Duration interval, std::vector<Time> times, const std::string& name,
              std::vector<double> values) {
    const Table table{std::move(times), {}, interval, {{name, std::move(values)}}};
    record_measurements(history_, site_, to_measurements(site_.id, table));
  }
  Table read() { return read_measurements(history_, site_, kDistantPast, kDistantFuture); }

  const Time noon_ = testing::at("2024-05-01T12:00Z");
  const config::Site site_{.id = "a/b", .step = 30min};
  store::SqliteStore store_;
  store::Transaction history_{store_};
};

TEST_F(History, ACorrectionReplacesItsValueAndLeavesTheOthers) {
  record(30min, {noon_, noon_ + 30min}, "ghi", {500, kMissing});
  record(30min, {noon_}, "power", {3});
  history_.commit(noon_);
  record(30min, {noon_}, "ghi", {510});
  const Table table = read();
  EXPECT_EQ(table.at("ghi", 0), 510);
  EXPECT_EQ(table.at("power", 0), 3);
  EXPECT_TRUE(is_missing(table.at("ghi", 1)));
}

TEST_F(History, FinerReadingsAreAveragedIntoTheStepThatTheyEnd) {
  record(10min, {noon_ + 10min}, "ghi", {100});
  EXPECT_FALSE(read().has("ghi"));
  record(10min, {noon_ + 30min, noon_ + 20min}, "ghi", {600, 200});
  EXPECT_THAT(read().time, ::testing::ElementsAre(noon_ + 30min));
  EXPECT_DOUBLE_EQ(read().at("ghi", 0), 300);
}

TEST_F(History, TheLatestWeatherIsNeverFromTheFuture) {
  const Table runs{{noon_ + 1h, noon_ + 7h}, {noon_, noon_ + 6h}, 1h, {{"u10", {1, 2}}}};
  for (const auto& run : to_weather_runs(site_.id, runs))
    record_weather(history_, site_, run, kDistantFuture);
  EXPECT_EQ(latest_weather(history_, site_, noon_ + 5h)->at("u10", 0), 1);
  EXPECT_EQ(latest_weather(history_, site_, noon_ + 6h)->at("u10", 0), 2);
  EXPECT_FALSE(latest_weather(history_, site_, noon_ - 1s));
}

TEST_F(History, ARunIsMergedPieceByPieceAndEachModelIsKeptApart) {
  const auto send = [&](const std::string& model, std::vector<Time> times, const std::string& name,
                        std::vector<double> values) {
    const std::vector<Time> issued(times.size(), noon_);
    auto run =
        to_weather_runs(site_.id, {std::move(times), issued, 1h, {{name, std::move(values)}}})
            .front();
    run.set_model(model);
    record_weather(history_, site_, run, noon_);
  };
  send("a", {noon_ + 2h, noon_ + 3h}, "u10", {2, 3});
  send("b", {noon_ + 1h}, "u10", {9});
  send("a", {noon_ + 1h, noon_ + 2h, noon_ + 3h}, "u10", {1, kMissing, 4});
  send("a", {noon_ + 1h}, "v10", {5});
  const Table run = newest_run(history_, site_, "a", noon_, noon_).value().table();
  EXPECT_THAT(run.columns.at("u10"), ::testing::ElementsAre(1, 2, 4));
  EXPECT_EQ(run.at("v10", 0), 5);
  EXPECT_EQ(read_runs(history_, site_, "b", noon_, noon_).at(0).table().size(), 1);
}

TEST_F(History, ARunIsNotUsedBeforeItWasDueUnlessItHadCome) {
  const config::Site site{.id = "farm", .step = 1h, .weather = config::Weather{.delay = 4h}};
  const Table runs{{noon_ + 9h, noon_ + 9h}, {noon_, noon_ + 6h}, 1h, {{"u10", {1, 2}}}};
  record_weather(history_, site, to_weather_runs(site.id, runs)[0], noon_ + 20h);
  record_weather(history_, site, to_weather_runs(site.id, runs)[1], noon_ + 7h);
  EXPECT_TRUE(runs_in_use(history_, site, {noon_ + 3h, noon_ + 3h}).empty());
  EXPECT_EQ(runs_in_use(history_, site, {noon_ + 6h, noon_ + 6h}).at(0).newest.issue_time, noon_);
  EXPECT_EQ(runs_in_use(history_, site, {noon_ + 7h, noon_ + 7h}).at(0).newest.issue_time,
            noon_ + 6h);
}

TEST_F(History, OneImpossibleRowIsLeftOutBeforeItsStepIsAveraged) {
  const config::Site farm{.kind = config::SiteKind::kWind, .step = 1h, .capacity_mw = 10};
  Table rows{.interval = 10min};
  for (int i = 1; i <= 12; ++i) rows.time.push_back(noon_ + i * 10min);
  rows.columns["power"] = {4, 5, 30, 6, 4, 6, 12, 12, 12, 1, 1, 1};
  const Table steps = to_steps(farm, rows);
  EXPECT_DOUBLE_EQ(steps.at("power", 0), 5);
  EXPECT_EQ(screen(farm, steps, "power")[1], quality::Flag::kOutOfRange);
}

TEST_F(History, APlanHoldsFromItsTimeAndFromWhenItWasKnown) {
  const config::Site farm{
      .id = "farm", .step = 1h, .capacity_mw = 30, .availability = config::TableSource{}};
  v1::Availability plan;
  const auto add = [&](Time time, std::optional<double> mw, Time issued) {
    auto& row = *plan.add_rows();
    *row.mutable_time() = service::to_proto(time);
    *row.mutable_issue_time() = service::to_proto(issued);
    if (mw) row.set_available_mw(*mw);
  };
  add(noon_ + 30min, 15, noon_ - 9h);
  add(noon_ + 30min, 0, noon_ - 2h);
  add(noon_ + 3h, std::nullopt, noon_ - 9h);
  record_availability(history_, farm, plan);
  const auto known_at = [&](Time known) {
    return Availability(history_, farm, noon_, noon_ + 9h, known);
  };
  EXPECT_TRUE(known_at(noon_ - 10h).is_whole());
  EXPECT_DOUBLE_EQ(known_at(noon_ - 3h).share(noon_ + 1h), 0.75);
  EXPECT_DOUBLE_EQ(known_at(noon_ - 3h).whole(0.2, noon_ + 2h), 0.4);
  EXPECT_EQ(known_at(noon_).share(noon_ + 3h), 0);
  EXPECT_EQ(known_at(noon_).share(noon_ + 4h), 1);
  EXPECT_EQ(Availability(history_, farm, noon_ + 2h, noon_ + 2h, noon_).share(noon_ + 2h), 0);

  add(noon_, 31, noon_);
  EXPECT_INPUT_ERROR(record_availability(history_, farm, plan), "row 4");
}

TEST_F(History, MalformedMessagesAreRefused) {
  v1::Measurements timeless;
  timeless.add_rows()->set_ghi(1);
  EXPECT_INPUT_ERROR(to_table(timeless), "a row has no time");
  v1::WeatherRun ragged;
  *ragged.mutable_issue_time() = service::to_proto(noon_);
  ragged.add_columns()->add_values(1);
  EXPECT_INPUT_ERROR(to_table(ragged), "1 values for 0 times");
}

}  // namespace
}  // namespace pampero::history
