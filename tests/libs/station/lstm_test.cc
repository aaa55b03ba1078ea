#include "learn/lstm.h"

#include <gtest/gtest.h>

#include <cmath>

#include "core/random.h"

namespace pampero::learn {
namespace {

/// Four moments of two inputs; the target is the first moment's first input, long forgotten by
/// anything without a memory.
Examples memory_task(std::size_t count) {
  Random random(5);
  Examples examples;
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<double> row(8);
    for (double& value : row) value = random.uniform();
    examples.add(row, row.front());
  }
  return examples;
}

TEST(Lstm, OneCellFollowsTheEquations) {
  // Input, state and bias rows of the input, forget and output gates and the candidate.
  const Lstm model{.inputs = 1, .cells = 1, .weights = {0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 0, 3, 1}};
  // Every gate is a half. Memory: 0.5 × 4 = 2, then 0.5 × 2 + 0.5 × (1 + 2 × 1) = 2.5.
  EXPECT_NEAR(model.predict(std::array{4.0, 1.0}), 3 * 0.5 * 2.5 + 1, 1e-5);
}

TEST(Lstm, GradientsMatchFiniteDifferences) {
  Examples examples = memory_task(9);
  Lstm model = fit_lstm(examples, {.inputs = 2, .cells = 3, .epochs = 1});
  // Kept away from the kinks: the targets are far off, and the candidates' biases keep the first
  // two cells on and the third off.
  for (double& target : examples.targets) target = 5;
  const std::size_t candidate_biases = (2 + 3) * 12 + 9;
  model.weights[candidate_biases] = model.weights[candidate_biases + 1] = 1.5F;
  model.weights[candidate_biases + 2] = -4;
  const auto rows = examples.usable();
  const auto gradient = lstm_loss(model, examples, rows).gradient;
  ASSERT_EQ(gradient.size(), model.weight_count());
  int large = 0;
  for (std::size_t i = 0; i < gradient.size(); ++i) {
    constexpr float kStep = 0.01F;
    Lstm up = model;
    Lstm down = model;
    up.weights[i] += kStep;
    down.weights[i] -= kStep;
    const double slope =
        (lstm_loss(up, examples, rows).value - lstm_loss(down, examples, rows).value) / (2 * kStep);
    EXPECT_NEAR(gradient[i], slope, 2e-4) << "weight " << i;
    if (std::abs(slope) > 0.01) ++large;
  }
  EXPECT_GT(large, 20);
}

TEST(Lstm, LearnsToRemember) {
  const Examples examples = memory_task(2000);
  const Lstm model = fit_lstm(examples, {.inputs = 2, .epochs = 60, .learning_rate = 0.01});
  // Guessing the median would leave 0.25.
  EXPECT_LT(lstm_loss(model, examples, examples.usable()).value, 0.03);
}

TEST(Lstm, TrainingIsReproducibleFromItsSeed) {
  const Examples examples = memory_task(300);
  const auto weights = [&](std::uint64_t seed) {
    return fit_lstm(examples, {.inputs = 2, .epochs = 2, .seed = seed}).weights;
  };
  EXPECT_EQ(weights(7), weights(7));
  EXPECT_NE(weights(7), weights(8));
}

}  // namespace
}  // namespace pampero::learn
