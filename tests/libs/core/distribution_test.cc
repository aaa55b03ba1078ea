#include "core/distribution.h"

#include <gtest/gtest.h>

#include <cmath>

namespace pampero {
namespace {

TEST(Distribution, GoesThroughOtherQuantilesAsANormalWould) {
  const auto outlook =
      Distribution::through(400, std::array{0.25, 0.75}, std::array{400 - 33.72, 400 + 33.72});
  EXPECT_NEAR(outlook.high(), 400 + 64.08, 0.05);
  EXPECT_NEAR(outlook.deviation(), 50, 0.05);
  EXPECT_NEAR(outlook.level_of(450), 0.841, 0.001);
}

TEST(Distribution, IsCutAtAnyLevelsWithTheSameMeanAndInterval) {
  const Distribution normal{0, level_scores()};
  const Prediction one = Cutter(std::array{0.25}).cut(normal, -9, 9);
  const Prediction other = Cutter(std::array{0.001, 0.9}).cut(normal, -3, 9);
  EXPECT_NEAR(one.quantiles[0], -0.6745, 1e-3);
  EXPECT_EQ(other.quantiles[0], -3);
  EXPECT_NEAR(one.upper, 1.96, 1e-3);
  EXPECT_EQ(one.upper, other.upper);
  EXPECT_EQ(one.mean, other.mean);
}

TEST(Distribution, TheShortestIntervalOfAnExponentialStartsNearZero) {
  std::vector<double> draws(10'000);
  for (std::size_t i = 0; i < draws.size(); ++i) {
    draws[i] = -std::log((static_cast<double>(i) + 0.5) / 10'000);
  }
  const Prediction prediction = Cutter(std::array{0.5}).cut(Distribution::of_draws(draws), 0, 99);
  EXPECT_NEAR(prediction.mean, 1, 0.01);
  EXPECT_NEAR(prediction.lower, 0, 0.01);
  EXPECT_NEAR(prediction.upper, -std::log(0.05), 0.15);
  EXPECT_NEAR(prediction.quantiles[0], std::log(2), 0.01);
}

TEST(Distribution, AMixtureKeepsTheMassOfACertainValue) {
  const auto mixed =
      mixture(Distribution{0, level_scores()}.shifted(10), Distribution::certain(0), 0.35);
  EXPECT_DOUBLE_EQ(mixed.mean, 6.5);
  EXPECT_EQ(mixed.at_level(0.29), 0);
  EXPECT_NEAR(mixed.at_level(0.7), 10 + normal_quantile(0.35 / 0.65), 0.02);
}

}  // namespace
}  // namespace pampero
