#include "core/prediction.h"

#include <gtest/gtest.h>

#include <array>

#include "core/random.h"

namespace pampero {
namespace {

TEST(Prediction, ShortestIntervalOfAnExponentialStartsAtZero) {
  Random random("exponential");
  std::vector<double> draws(100'000);
  for (double& draw : draws) draw = -std::log(random.uniform());
  const Prediction prediction = summarise_draws(draws, std::array{0.5});
  EXPECT_NEAR(prediction.mean, 1, 0.01);
  EXPECT_NEAR(prediction.lower, 0, 0.001);
  EXPECT_NEAR(prediction.upper, -std::log(0.05), 0.05);
  EXPECT_NEAR(prediction.quantiles[0], std::log(2), 0.01);
}

TEST(Prediction, NormalQuantilesMatchTheTables) {
  EXPECT_NEAR(normal_quantile(0.975), 1.959964, 1e-6);
  EXPECT_NEAR(normal_quantile(0.001), -3.090232, 1e-6);
  EXPECT_NEAR(normal_quantile(0.5), 0, 1e-9);
}

TEST(Prediction, InterpolationIsFlatBeyondItsEndsAndKeepsMissing) {
  const std::array xs{1.0, 3.0};
  const std::array ys{10.0, 20.0};
  EXPECT_EQ(interpolate(xs, ys, 2), 15);
  EXPECT_EQ(interpolate(xs, ys, 9), 20);
  EXPECT_TRUE(is_missing(interpolate(xs, ys, kMissing)));
}

}  // namespace
}  // namespace pampero
