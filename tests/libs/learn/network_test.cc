#include "learn/network.h"

#include <gtest/gtest.h>

#include <array>

#include "core/random.h"

namespace pampero::learn {
namespace {

/// The mean is x², and the deviation is 0.1 or 0.5 as the second input says.
Examples parabola_examples(int count) {
  Random random(4);
  Examples examples;
  for (int i = 0; i < count; ++i) {
    const double x = 4 * random.uniform() - 2;
    const double spread = i % 2 == 0 ? 0.1 : 0.5;
    examples.add(std::array{x, spread}, x * x + spread * random.normal(), 0.5 + random.uniform());
  }
  return examples;
}

TEST(Network, GradientMatchesFiniteDifferences) {
  const auto examples = parabola_examples(7);
  const auto rows = examples.usable();
  auto network =
      fit_network(examples, rows, {.hidden_units = {27, 5}, .levels = {0.1, 0.8}, .epochs = 3});
  const auto loss = network_loss(network, examples, rows);
  for (std::size_t depth = 0; depth < network.layers.size(); ++depth) {
    for (const auto part : {&Network::Layer::weights, &Network::Layer::biases}) {
      auto& values = network.layers[depth].*part;
      for (std::size_t i = 0; i < values.size(); ++i) {
        const float value = values[i];
        values[i] = value + 1e-4F;
        const double up = network_loss(network, examples, rows).value;
        values[i] = value - 1e-4F;
        const double down = network_loss(network, examples, rows).value;
        values[i] = value;
        EXPECT_NEAR((loss.gradient[depth].*part)[i], (up - down) / 2e-4, 1e-3);
      }
    }
  }
}

TEST(Network, LearnsAMeanAndASpreadTheSameWayEachTime) {
  const auto examples = parabola_examples(8000);
  const NetworkOptions options{.levels = {0.1, 0.9}, .learning_rate = 0.01};
  const auto network = fit_network(examples, examples.usable(), options);
  for (const double spread : {0.1, 0.5}) {
    const auto outputs = network.predict(std::array{1.0, spread});
    EXPECT_NEAR(outputs[0], 1, 0.08);
    EXPECT_NEAR(outputs[2] - outputs[1], 2 * 1.2816 * spread, 0.25 * spread + 0.03);
  }
  EXPECT_EQ(fit_network(examples, examples.usable(), options).layers[0].weights,
            network.layers[0].weights);
}

}  // namespace
}  // namespace pampero::learn
