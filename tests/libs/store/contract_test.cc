// What every store promises. The cluster tests run this program with PAMPERO_TEST_REDIS or
// PAMPERO_TEST_POSTGRES set, which puts that server in the place of SQLite.

#include <atomic>
#include <random>
#include <thread>

#include "archive/postgres/postgres_archive.h"
#include "store/redis_store.h"
#include "store/sqlite_store.h"
#include "store/staging.h"
#include "tests/support/files.h"

namespace pampero::store {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

constexpr Time kNow = from_seconds(1'700'000'000);

std::vector<std::string> store_kinds() {
  if (std::getenv("PAMPERO_TEST_REDIS") != nullptr) return {"Redis"};
  if (std::getenv("PAMPERO_TEST_POSTGRES") != nullptr) return {"Postgres"};
  return {"SqliteMemory", "SqliteFile"};
}

class StoreContract : public ::testing::TestWithParam<std::string> {
 protected:
  std::unique_ptr<Store> open() {
    if (GetParam() == "Redis") return open_redis({.url = std::getenv("PAMPERO_TEST_REDIS")});
    if (GetParam() == "Postgres") {
      return archive::open_postgres({.url = std::getenv("PAMPERO_TEST_POSTGRES")},
                                    std::make_unique<SqliteStore>());
    }
    if (GetParam() == "SqliteFile") return std::make_unique<SqliteStore>(scratch.path() / "s.db");
    return std::make_unique<SqliteStore>();
  }

  std::optional<std::string> text_at(const std::string& key) {
    const auto blob = store->get(key);
    return blob ? std::optional(std::string(blob->bytes())) : std::nullopt;
  }

  std::vector<std::int64_t> times(const Range& range = {}) {
    std::vector<std::int64_t> found;
    for (const auto& entry : store->range(name, range)) found.push_back(to_seconds(entry.time));
    return found;
  }

  void fill(std::initializer_list<std::int64_t> seconds) {
    for (const auto second : seconds) writes.append(name, from_seconds(second), "same");
    writes.commit(kNow);
  }

  testing::Scratch scratch;
  std::unique_ptr<Store> store = open();
  Transaction writes{*store};
  /// The tests share one server.
  std::string name = std::to_string(std::random_device()());
};

TEST_P(StoreContract, KeepsAnyBytesUnderAnyKey) {
  const std::string key = name + std::string("\0 \r\n*\xff", 6);
  const std::string value = std::string("\0\r\n$-1\r\n", 8) + std::string(3 << 20, '\xfe');
  writes.put(key, Blob(value));
  writes.put(name + "empty", Blob(""));
  writes.commit(kNow);
  EXPECT_TRUE(text_at(key) == value);
  EXPECT_EQ(text_at(name + "empty"), "");
  EXPECT_EQ(text_at(name), std::nullopt);
}

TEST_P(StoreContract, ReplacesAndErasesValues) {
  for (const auto* value : {"old", "new"}) {
    writes.put(name, Blob(value));
    writes.commit(kNow);
    EXPECT_EQ(text_at(name), value);
  }
  writes.erase(name);
  writes.commit(kNow);
  EXPECT_EQ(text_at(name), std::nullopt);
}

TEST_P(StoreContract, GetsManyInTheOrderAsked) {
  writes.put(name + "a", Blob("1"));
  writes.put(name + "c", Blob("3"));
  writes.commit(kNow);
  const auto blobs = store->get_many({name + "c", name + "b", name + "a"});
  ASSERT_EQ(blobs.size(), 3);
  EXPECT_EQ(blobs[0].value().bytes(), "3");
  EXPECT_FALSE(blobs[1]);
  EXPECT_EQ(blobs[2].value().bytes(), "1");
  EXPECT_THAT(store->get_many({}), IsEmpty());
}

TEST_P(StoreContract, AValueEndsWithItsLifetimeUnlessReplacedForGood) {
  writes.put(name, Blob("brief"), Duration{1});
  writes.put(name + "kept", Blob("brief"), Duration{1});
  writes.commit(kNow);
  writes.put(name + "kept", Blob("lasting"));
  writes.commit(kNow);
  EXPECT_EQ(text_at(name), "brief");
  if (GetParam() == "Redis") std::this_thread::sleep_for(std::chrono::milliseconds{1100});
  writes.put(name + "later", Blob(""));
  writes.commit(kNow + Duration{1});
  EXPECT_EQ(text_at(name), std::nullopt);
  EXPECT_EQ(text_at(name + "kept"), "lasting");
}

TEST_P(StoreContract, RangesIncludeBothEndsAndRunEitherWay) {
  fill({30, -10, 10, 20, 100});
  EXPECT_THAT(times(), ElementsAre(-10, 10, 20, 30, 100));
  EXPECT_THAT(times({.from = from_seconds(10), .to = from_seconds(30)}), ElementsAre(10, 20, 30));
  EXPECT_THAT(times({.limit = 2}), ElementsAre(-10, 10));
  EXPECT_THAT(times({.to = from_seconds(99), .limit = 2, .newest_first = true}),
              ElementsAre(30, 20));
  EXPECT_THAT(times({.from = from_seconds(30), .to = from_seconds(10)}), IsEmpty());
}

TEST_P(StoreContract, ASeriesHoldsOneValueForEachTime) {
  fill({1, 2});
  const std::string odd("7:\0:", 4);
  writes.append(name, from_seconds(2), odd);
  writes.append(name, from_seconds(3), "");
  writes.erase(name, from_seconds(1));
  writes.commit(kNow);
  EXPECT_THAT(store->range(name, {}),
              ElementsAre(Entry{from_seconds(2), odd}, Entry{from_seconds(3), ""}));
}

TEST_P(StoreContract, DropsOldEntriesBeforeAddingNewOnes) {
  fill({1, 2, 3});
  writes.drop_before(name, from_seconds(3));
  fill({0});
  EXPECT_THAT(times(), ElementsAre(0, 3));
}

TEST_P(StoreContract, ListsSeriesByALiteralPrefix) {
  for (const auto* end : {"[a]*b", "[a]*a", "ab"}) writes.append(name + end, kNow, "x");
  writes.put(name + "[a]*value", Blob("x"));
  writes.commit(kNow);
  EXPECT_THAT(store->series_names(name + "[a]*"), ElementsAre(name + "[a]*a", name + "[a]*b"));
}

TEST_P(StoreContract, ListsValuesWithWhatIsLeftOfTheirLifetimes) {
  writes.put(name + "brief", Blob("x"), std::chrono::hours{5});
  writes.put(name + "lasting", Blob("x"));
  writes.commit(kNow);
  std::map<std::string, std::optional<Duration>> left;
  for (const auto& value : store->value_names(kNow)) left[value.key] = value.lifetime;
  EXPECT_EQ(std::chrono::ceil<std::chrono::hours>(left.at(name + "brief").value()).count(), 5);
  EXPECT_EQ(left.at(name + "lasting"), std::nullopt);
}

TEST_P(StoreContract, TellsApartVeryLongNames) {
  std::mt19937 chance(1);
  while (name.size() < 20'000) name += std::to_string(chance());
  fill({1});
  writes.put(name + "a", Blob("first"));
  writes.put(name + "b", Blob("second"));
  writes.commit(kNow);
  EXPECT_EQ(text_at(name + "a"), "first");
  EXPECT_THAT(times(), ElementsAre(1));
}

TEST_P(StoreContract, AFailedClaimWritesNothing) {
  writes.claim(name, Blob("first"));
  writes.commit(kNow);
  writes.claim(name, Blob("second"));
  writes.append(name, kNow, "x");
  EXPECT_THROW(writes.commit(kNow), Conflict);
  EXPECT_EQ(text_at(name), "first");
  EXPECT_THAT(times(), IsEmpty());
}

TEST_P(StoreContract, EachKeyIsClaimedByOneOfManyThreads) {
  constexpr int kKeys = 50;
  std::atomic<int> won = 0;
  const auto race = [&] {
    for (int i = 0; i < kKeys; ++i) {
      Transaction own(*store);
      own.claim(name + '/' + std::to_string(i), Blob(""));
      try {
        own.commit(kNow);
        ++won;
      } catch (const Conflict&) {
        continue;
      }
    }
  };
  {
    const std::jthread first(race), second(race), third(race);
  }
  EXPECT_EQ(won, kKeys);
}

TEST_P(StoreContract, StagedCommitsAreSeenAtOnceAndWrittenTogether) {
  fill({1, 2, 3});
  Staging staging(*store);
  staging.prefetch({name});
  Transaction staged(staging);
  staged.put(name, Blob("staged"));
  staged.drop_before(name, from_seconds(2));
  staged.erase(name, from_seconds(3));
  staged.append(name, from_seconds(0), "early");
  staged.commit(kNow);
  staged.append(name, from_seconds(4), "late");
  staged.commit(kNow);

  EXPECT_EQ(staged.get(name).value().bytes(), "staged");
  EXPECT_EQ(staged.latest(name, from_seconds(3)), (Entry{from_seconds(2), "same"}));
  EXPECT_EQ(text_at(name), std::nullopt);
  staging.flush(kNow);
  EXPECT_EQ(text_at(name), "staged");
  EXPECT_THAT(times(), ElementsAre(0, 2, 4));
}

INSTANTIATE_TEST_SUITE_P(Stores, StoreContract, ::testing::ValuesIn(store_kinds()),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace pampero::store
