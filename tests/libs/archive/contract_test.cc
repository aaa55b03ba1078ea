// What every archive promises: in SQLite, and on the servers that the cluster tests name.

#include <random>
#include <thread>

#include "archive/arrivals.h"
#include "archive/postgres/postgres_archive.h"
#include "archive/runs.h"
#include "archive/store_archive.h"
#include "pampero/v1/inputs.pb.h"
#include "service/score_sums.h"
#include "store/redis_store.h"
#include "store/sqlite_store.h"
#include "tests/libs/archive/forecasts.h"

namespace pampero::archive {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using Means = std::vector<std::vector<double>>;

std::vector<std::string> archive_kinds() {
  std::vector<std::string> kinds{"Sqlite"};
  if (!server_in("PAMPERO_TEST_REDIS").empty()) kinds.emplace_back("Redis");
  if (!server_in("PAMPERO_TEST_POSTGRES").empty()) kinds.emplace_back("Postgres");
  return kinds;
}

class ArchiveContract : public ::testing::TestWithParam<std::string> {
 protected:
  std::unique_ptr<Archive> open() {
    if (GetParam() == "Redis") {
      return archive_in(store::open_redis({.url = server_in("PAMPERO_TEST_REDIS")}));
    }
    auto file = std::make_unique<store::SqliteStore>(scratch.path() / "a.db");
    if (GetParam() == "Sqlite") return archive_in(std::move(file));
    return open_postgres({.url = server_in("PAMPERO_TEST_POSTGRES")}, std::move(file));
  }

  void add(Time issued, Time created, double base) {
    archive->add({three_hours(subject.site, issued, created, base)}, kSunday);
  }

  Means means(const store::Range& range = {}) { return first_means(open()->runs(subject, range)); }

  std::int64_t arrivals() { return arrivals_head(*archive).last - arrivals_before; }

  testing::Scratch scratch;
  std::unique_ptr<Archive> archive = open();
  std::int64_t arrivals_before = arrivals_head(*archive).last;
  /// The tests share one server.
  Subject subject{
      "o'Higgins/ñ%2F\\'); DROP TABLE forecast; --" + std::to_string(std::random_device()()),
      v1::VARIABLE_POWER};
};

TEST_P(ArchiveContract, GivesAForecastBackByteForByte) {
  auto forecast = three_hours(subject.site, kSunday, kSunday, 0.1);
  forecast.set_method(std::string("a\0b", 3));
  forecast.set_notice(std::string(100'000, 'x'));
  forecast.mutable_known_time()->set_seconds(std::int64_t{1} << 60);
  forecast.add_quantile_levels(0.3);
  forecast.add_day_energies()->set_mean(7);
  forecast.mutable_steps(0)->add_quantiles(1e300);
  forecast.mutable_steps(1)->set_lower(0);
  forecast.mutable_steps(2)->add_paths(2.5F);
  forecast.add_steps();
  ASSERT_TRUE(forecast.MergeFromString("\xf8\x07\x01"));  // A field of a later release.
  auto stepless = three_hours(subject.site, kSunday + 1h, kSunday);
  stepless.clear_steps();
  archive->add({forecast, stepless}, kSunday);

  const auto kept = Runs(*archive, subject).issued({});
  ASSERT_EQ(kept.size(), 2);
  EXPECT_TRUE(kept[0].SerializeAsString() == forecast.SerializeAsString());
  EXPECT_EQ(kept[1].SerializeAsString(), stepless.SerializeAsString());
  EXPECT_THAT(archive->runs({subject.site, v1::VARIABLE_GHI}, {}), IsEmpty());
}

TEST_P(ArchiveContract, AddingAgainChangesNothing) {
  const auto forecast = three_hours(subject.site, kSunday, kSunday);
  archive->add({forecast, forecast}, kSunday);
  archive->add({forecast}, kSunday);
  archive->add({}, kSunday);
  EXPECT_EQ(means(), Means({{1}}));
  EXPECT_EQ(arrivals(), 1);
}

TEST_P(ArchiveContract, AnEditionOfTheSameSecondReplacesTheFirst) {
  add(kSunday, kSunday, 10);
  add(kSunday, kSunday, 20);
  EXPECT_EQ(means(), Means({{21}}));
  EXPECT_EQ(arrivals(), 2);
}

TEST_P(ArchiveContract, ARangeCountsRunsAndKeepsTheirEditionsInOrder) {
  add(kSunday + 1h, kSunday + 90min, 30);
  add(kSunday + 1h, kSunday + 70min, 20);
  add(kSunday, kSunday, 10);
  add(kSunday + 2h, kSunday + 2h, 40);
  EXPECT_EQ(means(), Means({{11}, {21, 31}, {41}}));
  EXPECT_EQ(means({.limit = 2}), Means({{11}, {21, 31}}));
  EXPECT_EQ(means({.to = kSunday + 1h, .limit = 2, .newest_first = true}), Means({{21, 31}, {11}}));
  EXPECT_EQ(means({.from = kSunday + 1h, .newest_first = true}), Means({{41}, {21, 31}}));
  EXPECT_THAT(means({.from = kSunday + 1h, .to = kSunday}), IsEmpty());
  EXPECT_EQ(Runs(*archive, subject).known_at(kSunday + 89min).value().steps(0).mean(), 21);
}

TEST_P(ArchiveContract, ALeadSeriesTakesLastEditionsAndBridgesWhatIsMissing) {
  add(kSunday - 1h, kSunday, 500);
  add(kSunday, kSunday, 10);
  add(kSunday + 1h, kSunday + 1h, 900);
  auto gappy = three_hours(subject.site, kSunday + 1h, kSunday + 2h, 20);
  gappy.mutable_steps()->DeleteSubrange(1, 1);
  archive->add({gappy}, kSunday);
  add(kSunday + 3h, kSunday + 3h, 40);
  std::vector<double> series;
  for (const auto& run : archive->at_lead(
           subject, {.from = kSunday + 1h, .to = kSunday + 6h, .lead = 2h, .reach = 3h})) {
    for (const auto& step : run.steps()) series.push_back(step.mean());
  }
  EXPECT_THAT(series, ElementsAre(42, 23, 12, 13, 502));
}

TEST_P(ArchiveContract, TrimmingDropsOldRunsWithoutAnyNewOneComing) {
  using std::chrono::days;
  const Time first = testing::at("2001-01-03T00:00Z");
  for (const int day : {0, 20, 30}) add(first + days{day}, first + days{day}, day);
  archive->trim(days{12}, first + days{30});
  EXPECT_EQ(means(), Means({{21}, {31}}));
  archive->trim(days{12}, first + days{40});
  EXPECT_EQ(means(), Means({{31}}));
}

TEST_P(ArchiveContract, ReplicasThatAddTheSameForecastsListEachOnce) {
  constexpr int kRuns = 20;
  const auto replica = [&] {
    for (int hour = 0; hour < kRuns;) {
      try {
        add(kSunday + hour * 24h, kSunday, hour);
        ++hour;
      } catch (const store::Conflict&) {
        continue;
      }
    }
  };
  {
    const std::jthread first(replica), second(replica), third(replica);
  }
  EXPECT_EQ(means().size(), kRuns);
  EXPECT_EQ(arrivals(), kRuns);
}

TEST_P(ArchiveContract, KeepsReadingsRunsModelsAndScoresAsSeries) {
  v1::Measurement reading;
  reading.set_power(3);
  scores::Card card;
  card.add(1h, {.measured = 1, .mean = 2});
  const std::map<std::string, std::string> entries{
      {store::key({"measurements", subject.site}), reading.SerializeAsString()},
      {store::key({"weather", subject.site}), "a run"},
      {store::key({"model", subject.site, "farm"}), "a model"},
      {store::key({"scores", subject.site, "power", "auto", "TRUTH_MEASUREMENTS"}),
       service::to_proto(card).SerializeAsString()}};
  store::Transaction writes(*archive);
  for (const auto& [series, bytes] : entries) {
    for (const Time time : {kSunday - 1h, kSunday}) writes.append(series, time, bytes);
    writes.commit(kSunday);
    writes.drop_before(series, kSunday);
    writes.append(series, kSunday, bytes);
    writes.commit(kSunday);
    EXPECT_THAT(open()->range(series, {}), ElementsAre(store::Entry{kSunday, bytes}));
    EXPECT_THAT(archive->series_names(series), ElementsAre(series));
  }
}

INSTANTIATE_TEST_SUITE_P(Archives, ArchiveContract, ::testing::ValuesIn(archive_kinds()),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace pampero::archive
