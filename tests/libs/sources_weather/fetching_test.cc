#include "sources/weather/call_budget.h"
#include "sources/weather/grib_index.h"
#include "tests/support/files.h"

namespace pampero::sources {
namespace {

using namespace std::chrono_literals;
using testing::at;
using ::testing::ElementsAre;

TEST(CallBudget, NoWindowEverHoldsMoreThanTheFreeLimit) {
  const testing::Scratch folder;
  std::vector<Time> calls;
  for (Time now = at("2026-01-01"); now < at("2026-02-01");) {
    // Each call is made by a new command.
    CallBudget budget(folder.path() / "calls");
    now += budget.wait(250, now);
    budget.spend(250, now);
    calls.push_back(now);
  }
  for (const auto& [window, limit] :
       {std::pair<Duration, int>{1min, 600}, {1h, 5000}, {24h, 10'000}, {31 * 24h, 300'000}}) {
    const std::size_t most = limit / 250;
    for (std::size_t i = most; i < calls.size(); ++i) ASSERT_GT(calls[i] - calls[i - most], window);
  }
  EXPECT_GT(250 * calls.size(), 280'000U);
}

TEST(CallBudget, ALongOrWideRequestCountsAsMore) {
  EXPECT_EQ(CallBudget::cost(3, 10, 14), 3);
  EXPECT_EQ(CallBudget::cost(1, 15, 28), 3);
}

TEST(GribIndex, FieldsThatShareAMessageAreFetchedOnceAndQualifiedOnesNever) {
  const IndexChoice choice =
      choose_messages(GribModel::kGfs,
                      "1:0:d=2025080100:UGRD:100 mb:7 hour fcst:\n"
                      "2.1:50:d=2025080100:UGRD:80 m above ground:7 hour fcst:\n"
                      "2.2:50:d=2025080100:VGRD:80 m above ground:7 hour fcst:\n"
                      "3:90:d=2025080100:GUST:surface:7 hour fcst:ens std dev\n"
                      "4:120:d=2025080100:GUST:surface:7 hour fcst:\n",
                      kForWind);
  EXPECT_THAT(choice.ranges, ElementsAre(ByteRange{50, 90}, ByteRange{120}));
  EXPECT_EQ(choice.lacking, "");
  EXPECT_EQ(choice.bytes, 3 * 40U);
}

TEST(GribIndex, ARunFromBeforeEcmwfPublishedRadiationSaysSo) {
  const auto index = R"({"param": "2t", "levtype": "sfc", "_offset": 0, "_length": 9})";
  EXPECT_EQ(choose_messages(GribModel::kEcmwf, index, kForSun).lacking, "radiation");
}

TEST(GribLayout, KeysFollowTheProvidersChanges) {
  const auto key = [](GribModel model, std::string_view run) {
    return keys_of_step(model, at(run), 6h).index;
  };
  EXPECT_EQ(key(GribModel::kGfs, "2021-03-01T06:00Z"),
            "gfs.20210301/06/gfs.t06z.pgrb2.0p25.f006.idx");
  EXPECT_EQ(key(GribModel::kEcmwf, "2024-02-28T00:00Z"),
            "20240228/00z/0p25/oper/20240228000000-6h-oper-fc.index");
  EXPECT_EQ(key(GribModel::kEcmwf, "2026-05-11T18:00Z"),
            "20260511/18z/ifs/0p25/scda/20260511180000-6h-scda-fc.index");
  EXPECT_EQ(key(GribModel::kEcmwf, "2026-05-12T06:00Z"),
            "20260512/06z/ifs/0p25/oper/20260512060000-6h-oper-fc.index");
}

TEST(GribLayout, StepsThinOutAndEndAsTheModelsDo) {
  const auto count = [](GribModel model, std::string_view run) {
    return steps_of_run(model, at(run), 1000h).size();
  };
  EXPECT_EQ(count(GribModel::kGfs, "2026-01-01T06:00Z"), 120 + 88U);
  EXPECT_EQ(count(GribModel::kHrrr, "2026-01-01T06:00Z"), 48U);
  EXPECT_EQ(count(GribModel::kHrrr, "2026-01-01T07:00Z"), 18U);
  EXPECT_EQ(count(GribModel::kEcmwf, "2026-01-01T12:00Z"), 48 + 16U);
  EXPECT_EQ(count(GribModel::kEcmwf, "2026-01-01T18:00Z"), 30U);
}

}  // namespace
}  // namespace pampero::sources
