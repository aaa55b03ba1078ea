#include "core/prediction.h"

#include <gtest/gtest.h>

#include <array>

namespace pampero {
namespace {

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
