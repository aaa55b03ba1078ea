#include "scores/bootstrap.h"

#include <gtest/gtest.h>

#include <vector>

#include "core/random.h"

namespace pampero::scores {
namespace {

/// Two equally good forecasts, whose errors last for ten issue times in a row.
std::vector<PairedErrors> equal_rivals(Random& random) {
  std::vector<PairedErrors> series;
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
      const auto result = compare_rmse(equal_rivals(random), {block_length, 200});
      if (result.lower > 0 || result.upper < 0) ++alarms;
    }
    return alarms / 200.0;
  };
  EXPECT_LT(false_alarms(50), 0.12);
  EXPECT_GT(false_alarms(1), 0.4);
}

TEST(Bootstrap, TooFewBlocksGiveTheScoresButNoInterval) {
  const auto result = compare_rmse(std::vector<PairedErrors>(8, {2, 8, 18}), {.block_length = 2});
  EXPECT_EQ(result.first_rmse, 2);
  EXPECT_EQ(result.second_rmse, 3);
  EXPECT_TRUE(is_missing(result.lower));
}

}  // namespace
}  // namespace pampero::scores
