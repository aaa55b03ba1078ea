#include "history/history.h"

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
