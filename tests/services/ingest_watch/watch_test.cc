#include "bus/in_process_bus.h"
#include "history/history.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/ingest/watch/recorder.h"
#include "services/ingest/watch/table_watch.h"
#include "services/ingest/watch/ticks.h"
#include "services/ingest/watch/weather_watch.h"
#include "store/sqlite_store.h"
#include "tests/support/files.h"

namespace pampero::ingest_service {
namespace {

using namespace std::chrono_literals;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::SizeIs;

class WatchTest : public ::testing::Test {
 protected:
  std::unique_ptr<Watch> watch_meter() { return std::move(watch_tables(config, false).front()); }

  std::vector<bus::Message> sent(const auto& action) {
    Announcement announcement({bus, store, clock, metrics, health}, "generation");
    action(announcement);
    announcement.send();
    return subscription->poll(100, 0ms);
  }

  std::vector<bus::Message> pass(const std::unique_ptr<Watch>& table, Time now) {
    return sent([&](Announcement& announcement) {
      table->look(announcement, now);
      table->release(announcement, now);
    });
  }

  /// Hourly readings that end at noon.
  void write_meter(int hours, std::string_view more = "") {
    std::string table = "time,power\n";
    for (int i = hours - 1; i >= 0; --i) table += format_time(noon - i * 1h) + ",1\n";
    scratch.write("meter.csv", table.append(more));
  }

  std::size_t recorded_rows() {
    const store::Transaction history(store);
    return history::read_measurements(history, config.sites[0], kDistantPast, kDistantFuture)
        .size();
  }

  static int rows_in(const bus::Message& message) {
    return service::decode<v1::Measurements>(message.payload).rows_size();
  }

  testing::Scratch scratch;
  config::Config config = config::parse(R"(
sites:
- {id: farm, kind: wind, capacity_mw: 9, step: 1h, measurements: meter.csv,
   weather: {path: weather.csv, delay: 5h}}
- {id: metered, kind: wind, capacity_mw: 9, step: 1h, measurements: live}
portfolios: [{id: all, sites: [farm, metered]}]
serve: {keep_history: 3d}
)",
                                        scratch.path() / "pampero.yaml");
  const Time noon = testing::at("2012-03-01T12:00Z");
  bus::InProcessBus bus;
  store::SqliteStore store;
  live::Clock clock;
  live::Metrics metrics;
  live::Health health;
  std::unique_ptr<bus::Subscription> subscription =
      bus.subscribe("test", {topics::kMeasurements, topics::kWeather, topics::kTicks});
};

TEST_F(WatchTest, AnOldTableBecomesHistoryAndOnlyItsLastDayIsPublished) {
  write_meter(100);
  auto table = watch_meter();
  const auto messages = pass(table, clock.now());
  ASSERT_THAT(messages, SizeIs(1));
  EXPECT_EQ(rows_in(messages[0]), 24);
  EXPECT_EQ(recorded_rows(), 3 * 24 + 1);

  auto restarted = watch_meter();
  EXPECT_THAT(pass(restarted, clock.now()), IsEmpty());
}

TEST_F(WatchTest, AHalfWrittenRowWaitsAndOnlyTheNewRowIsPublished) {
  write_meter(10);
  auto table = watch_meter();
  pass(table, noon + 1h);
  write_meter(10, "2012-03-01T13:00:00Z,2");
  EXPECT_THAT(pass(table, noon + 1h), IsEmpty());
  write_meter(10, "2012-03-01T13:00:00Z,2.75\n");
  EXPECT_THAT(pass(table, noon + 1h), IsEmpty());
  const auto messages = pass(table, noon + 1h);
  ASSERT_THAT(messages, SizeIs(1));
  ASSERT_EQ(rows_in(messages[0]), 1);
  EXPECT_EQ(service::decode<v1::Measurements>(messages[0].payload).rows(0).power(), 2.75);
}

TEST_F(WatchTest, ARowAppendedToALongTableLeavesTheWaitingRowsWaiting) {
  constexpr int kHoursOfALongFile = 20'000;
  write_meter(kHoursOfALongFile);
  auto table = watch_meter();
  pass(table, noon - 10h);
  write_meter(kHoursOfALongFile, "2012-03-01T13:00:00Z,2\n");
  pass(table, noon - 10h);
  EXPECT_THAT(pass(table, noon + 1h), SizeIs(11));
}

TEST_F(WatchTest, NoRowIsKnownBeforeItsTime) {
  write_meter(10);
  auto table = watch_meter();
  pass(table, noon - 2h);
  EXPECT_EQ(recorded_rows(), 8);
  EXPECT_THAT(pass(table, noon), SizeIs(2));
}

TEST_F(WatchTest, AReplayedWeatherRunWaitsForItsDelay) {
  scratch.write("weather.csv",
                "issue_time,time,wind_speed\n"
                "2012-03-01T00:00:00Z,2012-03-01T01:00:00Z,5\n"
                "2012-03-01T06:00:00Z,2012-03-01T07:00:00Z,6\n"
                "2012-03-01T12:00:00Z,2012-03-01T13:00:00Z,7\n");
  auto table = std::move(watch_weather(config, true).front());
  const auto speeds = [&](Time now) {
    std::vector<double> found;
    for (const auto& message : pass(table, now)) {
      found.push_back(service::decode<v1::WeatherRun>(message.payload).columns(0).values(0));
    }
    return found;
  };
  EXPECT_THAT(speeds(noon), ElementsAre(6));
  EXPECT_THAT(speeds(noon + 299min), IsEmpty());
  EXPECT_THAT(speeds(noon + 5h), ElementsAre(7));
}

TEST_F(WatchTest, EachStepTicksOnceAndOnlyTheLastOfALongOutage) {
  const auto ticks = [&](Time now) {
    std::vector<std::string> told;
    for (const auto& message :
         sent([&](auto& news) { announce_ticks(config, news, noon - 1min, now); })) {
      const auto tick = service::decode<v1::Tick>(message.payload);
      told.push_back(tick.subject() + format_time(service::from_proto(tick.time())).substr(10, 6));
    }
    return told;
  };
  EXPECT_THAT(ticks(noon - 1min), IsEmpty());
  EXPECT_THAT(ticks(noon), ElementsAre("farmT12:00", "allT12:00"));
  EXPECT_THAT(ticks(noon + 59min), IsEmpty());
  EXPECT_THAT(ticks(noon + 140min),
              ElementsAre("farmT13:00", "farmT14:00", "allT13:00", "allT14:00"));
  EXPECT_EQ(ticks(noon + 1000h).size(), 2 * 48);
}

TEST_F(WatchTest, TheRecorderTrimsHistoryAndKnowsTheNewestInput) {
  const auto recorder = make_recorder(config);
  for (const int day : {0, 2, 4, 3}) {
    const Table row{.time = {noon + day * 24h}, .columns = {{"power", {1}}}};
    service::Context context(store, noon);
    recorder->handle(
        {topics::kMeasurements, "farm", history::to_measurements("farm", row).SerializeAsString()},
        context);
    context.store().commit(noon);
  }
  EXPECT_EQ(recorded_rows(), 3);
  const std::vector<std::string> sites{"farm", "metered"};
  EXPECT_THAT(newest_inputs(store, topics::kMeasurements, sites),
              ElementsAre(noon + 96h, std::nullopt));
}

}  // namespace
}  // namespace pampero::ingest_service
