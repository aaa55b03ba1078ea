// What only PostgreSQL does. Each test starts on an empty database, which the cluster tests name.

#include <future>
#include <latch>

#include "archive/arrivals.h"
#include "archive/postgres/connection.h"
#include "archive/store_archive.h"
#include "store/sqlite_store.h"
#include "tests/libs/archive/forecasts.h"

namespace pampero::archive {
namespace {

using std::chrono::days;

std::vector<std::string> databases() {
  const std::string url = server_in("PAMPERO_TEST_POSTGRES");
  return url.empty() ? std::vector<std::string>() : std::vector{url};
}

class InPostgres : public ::testing::TestWithParam<std::string> {
 protected:
  InPostgres() { empty_database(); }

  void empty_database() { analyst.script("DROP SCHEMA IF EXISTS pampero, pampero_store CASCADE"); }

  std::unique_ptr<store::Store> open_file() {
    return std::make_unique<store::SqliteStore>(scratch.path() / "pampero.db");
  }
  std::unique_ptr<Archive> open() { return open_postgres({.url = GetParam()}, open_file()); }

  std::int64_t count(const std::string& from) {
    return postgres::to_integer(analyst.run("SELECT count(*) FROM " + from).at(0, 0));
  }

  /// An installation with two editions of a run, a long history, and values of each kind.
  void fill_file() {
    std::filesystem::remove(scratch.path() / "pampero.db");
    const auto before = archive_in(open_file());
    before->add(
        {three_hours("a", kSunday, kSunday, 10), three_hours("a", kSunday, kSunday + 1h, 20),
         three_hours("a", kSunday + 1h, kSunday + 1h, 30)},
        kSunday);
    store::Transaction writes(*before);
    for (int i = 0; i < kHistory; ++i) writes.append("weather/a", kSunday - i * 1h, "run");
    writes.put("lasting", store::Blob("1"));
    writes.put("brief", store::Blob("2"), 2h);
    writes.put("frame/r/1", store::Blob("pixels"), 2h);
    writes.commit(kSunday);
  }

  static constexpr int kHistory = 2100;
  testing::Scratch scratch;
  postgres::Connection analyst{{.url = GetParam()}};
};

TEST_P(InPostgres, ReplicasThatStartAtOnceMakeOneSchema) {
  constexpr int kReplicas = 6;
  std::latch start(kReplicas);
  std::vector<std::future<void>> replicas(kReplicas);
  for (int i = 0; i < kReplicas; ++i) {
    replicas[i] = std::async(std::launch::async, [&, i] {
      const auto own = open_postgres({.url = GetParam()}, std::make_unique<store::SqliteStore>());
      start.arrive_and_wait();
      own->add({three_hours(std::to_string(i), kSunday, kSunday)}, kSunday);
    });
  }
  for (auto& replica : replicas) replica.get();
  EXPECT_EQ(count("pampero.forecasts"), 3 * kReplicas);
  EXPECT_EQ(count("version WHERE number = 1"), 1);
}

TEST_P(InPostgres, ANewerSchemaIsRefusedByName) {
  open()->check();
  analyst.script("UPDATE version SET number = 2");
  EXPECT_INPUT_ERROR(open()->get("any"), "schema 2, and this release reads up to 1");
}

TEST_P(InPostgres, TrimmingDropsWholeWeeksAndGivesWayToAnAnalyst) {
  const auto archive = open();
  for (const int day : {0, 1, 7, 8}) {
    archive->add({three_hours("a", kSunday + days{day}, kSunday)}, kSunday);
  }
  const std::string weeks = "pg_inherits WHERE inhparent = 'forecast'::regclass";
  EXPECT_EQ(count(weeks), 3);

  analyst.script("BEGIN; SELECT FROM pampero.forecasts");
  archive->add({three_hours("a", kSunday + days{15}, kSunday)}, kSunday);
  archive->trim(days{10}, kSunday + days{15});
  analyst.script("COMMIT");
  EXPECT_EQ(count(weeks), 4);

  archive->trim(days{10}, kSunday + days{15});
  EXPECT_EQ(count(weeks), 3);
  archive->trim(days{10}, kSunday + days{1000});
  EXPECT_EQ(count(weeks), 1);
}

TEST_P(InPostgres, TheViewsShowEditionsAndKeepMissingValuesMissing) {
  auto revised = three_hours("a", kSunday, kSunday + 1h, 10);
  for (const double level : {0.3, 0.5}) revised.add_quantile_levels(level);
  for (const double value : {5, 6}) revised.mutable_steps(1)->add_quantiles(value);
  open()->add({three_hours("a", kSunday, kSunday), revised}, kSunday);
  EXPECT_EQ(count("pampero.forecast_editions"), 6);
  EXPECT_EQ(count("pampero.forecasts WHERE mean > 10 AND lower IS NULL AND \"q0.1\" IS NULL"), 3);
  EXPECT_EQ(count("pampero.forecasts WHERE \"q0.5\" IS NULL AND quantiles[1] IS NULL"), 2);
  EXPECT_EQ(count("pampero.forecasts WHERE \"q0.5\" = 6 AND quantiles = '{5,6}' AND mean = 12"), 1);
}

TEST_P(InPostgres, AMoveThatIsInterruptedAnywhereEndsWholeWhenRunAgain) {
  int interruptions = 0;
  for (bool was_interrupted = true; was_interrupted; ++interruptions) {
    empty_database();
    fill_file();
    EXPECT_INPUT_ERROR(open()->check(), "have not moved there yet");
    int calls = 0;
    try {
      open()->move_in(kSunday, [&] {
        if (calls++ == interruptions) throw Unavailable("interrupted");
      });
      was_interrupted = false;
    } catch (const Unavailable&) {
      // The lock ends with the other session, which the server takes a moment to notice.
      const auto lock = postgres::Fields().integer(std::to_underlying(postgres::Lock::kMove));
      analyst.run("SELECT pg_advisory_xact_lock($1::bigint)", lock);
      open()->move_in(kSunday, [] {});
    }

    const auto archive = open();
    archive->check();
    EXPECT_THAT(first_means(archive->runs({"a", v1::VARIABLE_POWER}, {})),
                ::testing::ElementsAre(std::vector{11.0, 21.0}, std::vector{31.0}));
    EXPECT_EQ(arrivals_head(*archive).last, 3);
    EXPECT_EQ(archive->range("weather/a", {}).size(), kHistory);
    EXPECT_EQ(archive->get("lasting").value().bytes(), "1");
    EXPECT_EQ(archive->get("frame/r/1").value().bytes(), "pixels");
    EXPECT_EQ(count("value WHERE key = 'brief' AND expires = '2025-03-03T01:00Z'"), 1);
    EXPECT_THAT(open_file()->series_names(""), ::testing::IsEmpty());
    EXPECT_EQ(open_file()->value_names(kSunday).size(), 2);
    EXPECT_INPUT_ERROR(archive_in(open_file())->check(), "have moved to PostgreSQL");
  }
  EXPECT_GT(interruptions, 6);
}

GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(InPostgres);
INSTANTIATE_TEST_SUITE_P(Server, InPostgres, ::testing::ValuesIn(databases()),
                         [](const auto&) { return "Postgres"; });

TEST(PostgresAddress, AMalformedOneIsRefusedWithoutItsPassword) {
  for (const auto* url : {"db:5432", "postgresql://me:se%zzcret@db/x", "postgresql://me:se@cret@db",
                          "postgresql://me:se/cret@db/x", "postgresql://db/x?colour=cret"}) {
    EXPECT_THAT([&] { static_cast<void>(open_postgres({.url = url}, nullptr)); },
                ::testing::ThrowsMessage<InputError>(
                    ::testing::AllOf(::testing::HasSubstr("must read postgresql://"),
                                     ::testing::Not(::testing::HasSubstr("cret")))))
        << url;
  }
}

}  // namespace
}  // namespace pampero::archive
