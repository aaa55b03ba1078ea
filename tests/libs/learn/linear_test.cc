#include "learn/linear.h"

#include <gtest/gtest.h>

#include <array>

#include "core/missing.h"

namespace pampero::learn {
namespace {

TEST(Linear, RecoversAPlaneAndSkipsIncompleteExamples) {
  Examples examples;
  for (int i = 0; i < 20; ++i) {
    examples.add(std::array{1.0 * i, 1e3 * (i % 3)}, 5 + 2 * i - 4 * (i % 3));
  }
  examples.add(std::array{kMissing, 1.0}, 1e6);
  examples.add(std::array{1.0, 1.0}, kMissing);
  const auto model = fit_linear(examples).value();
  EXPECT_NEAR(model.coefficients[0], 2, 1e-8);
  EXPECT_NEAR(model.coefficients[1], -0.004, 1e-10);
  EXPECT_NEAR(model.intercept, 5, 1e-8);
}

TEST(Linear, WeightsAndRidgeFollowTheClosedForm) {
  Examples examples;
  examples.add(std::array{1.0}, 1, 3);
  examples.add(std::array{2.0}, 5, 1);
  // Σwxy / (Σwx² + ridge)
  EXPECT_NEAR(fit_linear(examples, {.intercept = false, .ridge = 3})->coefficients[0], 1.3, 1e-9);
}

TEST(Linear, TwinInputsShareTheirEffectAndAConstantHasNone) {
  Examples examples;
  for (int i = 0; i < 10; ++i) examples.add(std::array{1.0 * i, 1.0 * i, 7.0}, 2 * i);
  EXPECT_NEAR(fit_linear(examples)->predict(std::array{3.0, 5.0, 9.0}), 8, 1e-2);
}

TEST(Linear, TooFewExamplesGiveNothing) {
  Examples examples;
  EXPECT_FALSE(fit_linear(examples));
  examples.add(std::array{1.0}, 1);
  EXPECT_FALSE(fit_linear(examples));
}

}  // namespace
}  // namespace pampero::learn
