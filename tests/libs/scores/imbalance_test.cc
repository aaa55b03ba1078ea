#include "scores/imbalance.h"

#include <gmock/gmock.h>

#include <algorithm>

#include "core/random.h"

namespace pampero::scores {
namespace {

TEST(Imbalance, CostsWhatAPerfectScheduleWouldHaveEarnedMore) {
  const Prices prices{50, 30, 110};
  EXPECT_EQ(imbalance_cost(prices, 5, 3), 3 * 50 - (5 * 50 - 2 * 110));
  EXPECT_EQ(imbalance_cost(prices, 5, 8), 8 * 50 - (5 * 50 + 3 * 30));
  EXPECT_EQ(imbalance_cost({50, 60, 60}, 5, 8), -30);
}

TEST(Imbalance, NoScheduleCostsLessThanTheBestLevelWhateverThePrices) {
  // The energy is the square of a uniform draw: that is its quantile function, and its mean is 1/3.
  const auto expected_cost = [](const Prices& prices, double level) {
    constexpr int kDraws = 200;
    double sum = 0;
    for (int i = 0; i < kDraws; ++i) {
      const double draw = (i + 0.5) / kDraws;
      sum += imbalance_cost(prices, level * level, draw * draw);
    }
    return sum / kDraws;
  };
  Random random("prices");
  for (int trial = 0; trial < 200; ++trial) {
    Prices prices{50 * random.normal(), 50 * random.normal(), 50 * random.normal()};
    if (trial % 4 == 0) prices.shortfall = prices.surplus;
    double least = expected_cost(prices, 0);
    for (int i = 1; i <= 50; ++i) least = std::min(least, expected_cost(prices, i / 50.0));
    EXPECT_LE(expected_cost(prices, best_level(prices, 1.0 / 3).value()), least + 0.01) << trial;
  }
}

TEST(Imbalance, PricesAreAveragedOverAPeriodAndAGapGivesNone) {
  using std::chrono::minutes;
  const Time start{};
  PriceSeries series;
  series.day_ahead.set(start, start + minutes{120}, 50);
  series.shortfall = series.day_ahead;
  series.surplus.set(start, start + minutes{90}, 10);
  series.surplus.set(start + minutes{15}, start + minutes{30}, 30);
  EXPECT_DOUBLE_EQ(series.over(start, start + minutes{60}).value().surplus, 15);
  EXPECT_FALSE(series.over(start + minutes{60}, start + minutes{120}));
}

}  // namespace
}  // namespace pampero::scores
