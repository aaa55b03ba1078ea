#include "scores/bootstrap.h"

#include <gtest/gtest.h>

#include <vector>

#include "core/random.h"

namespace pampero::scores {
namespace {

/// Two equally good forecasts, whose errors last for ten issue times in a row.
std::vector<PairedLosses> equal_rivals(Random& random) {
  std::vector<PairedLosses> series;
  for (int spell = 0; spell < 100; ++spell) {
    series.insert(series.end(), 10,
                  {1, std::pow(random.normal(), 2), std::pow(random.normal(), 2)});
  }
  return series;
}

TEST(Bootstrap, BlocksKeepFalseAlarmsNearFivePercentWhereSingleDrawsDoNot) {
  Random random(1);
  const auto false_alarms = [&](std::size_t block_length) {
    int alarms = 0;
    for (int trial = 0; trial < 200; ++trial) {
      const auto result =
          compare_losses(equal_rivals(random), LossScore::kRootMean, {block_length, 200});
      if (result.lower > 0 || result.upper < 0) ++alarms;
    }
    return alarms / 200.0;
  };
  EXPECT_LT(false_alarms(50), 0.12);
  EXPECT_GT(false_alarms(1), 0.4);
}

TEST(Bootstrap, TooFewBlocksGiveTheScoresButNoInterval) {
  const auto result = compare_losses(std::vector<PairedLosses>(8, {2, 8, 18}), LossScore::kRootMean,
                                     {.block_length = 2});
  EXPECT_EQ(result.first, 2);
  EXPECT_EQ(result.second, 3);
  EXPECT_TRUE(is_missing(result.lower));
}

}  // namespace
}  // namespace pampero::scores
