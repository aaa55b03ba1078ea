#include "live/clock.h"

#include <thread>

#include "live/health.h"
#include "store/sqlite_store.h"
#include "tests/support/files.h"

namespace pampero::live {
namespace {

using namespace std::chrono_literals;

TEST(Clock, AProcessThatStartsLaterJoinsTheReplayEvenAfterTheStoreWasEmptied) {
  const Replay replay{.from = testing::at("2020-01-01"), .speed = 1000};
  store::SqliteStore store;
  const Clock first(replay, store);
  std::this_thread::sleep_for(100ms);
  EXPECT_GE(Clock(replay, store).now(), replay.from + 100s);

  store::SqliteStore emptied;
  first.restore(emptied);
  EXPECT_GE(Clock(replay, emptied).now(), replay.from + 100s);
}

TEST(Clock, AReplayStopsAtItsEnd) {
  const Time from = testing::at("2020-01-01");
  store::SqliteStore store;
  const Clock clock({.from = from, .until = from + 10s, .speed = 1000}, store);
  std::this_thread::sleep_for(20ms);
  EXPECT_EQ(clock.now(), from + 10s);
}

TEST(Health, AnOutageIsNotReadyButOnlySilenceIsStuck) {
  Health health;
  health.report("pv", "no Redis");
  EXPECT_EQ(health.problems(), "pv: no Redis\n");
  EXPECT_EQ(health.stuck(1h), "");
  health.report("pv");
  std::this_thread::sleep_for(5ms);
  EXPECT_EQ(health.problems(), "");
  EXPECT_EQ(health.stuck(1ms), "pv: stuck\n");
}

}  // namespace
}  // namespace pampero::live
