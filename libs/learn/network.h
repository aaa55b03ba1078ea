#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "learn/matrix.h"

namespace pampero::learn {

/// A feed-forward network of ReLU layers that gives a mean and, if asked, quantiles.
struct Network {
  struct Layer {
    std::vector<float> weights;  ///< For each input, its weight in each output.
    std::vector<float> biases;   ///< One for each output.
  };

  std::vector<Scale> input_scales;
  Scale output_scale;
  std::vector<double> levels;
  std::vector<Layer> layers;

  /// The mean, then the quantiles at `levels`, in order. A missing input stands at its mean.
  [[nodiscard]] std::vector<double> predict(std::span<const double> row) const;
};

struct NetworkOptions {
  /// Multiples of 16 are fastest.
  std::vector<std::size_t> hidden_units{64, 32};
  /// Ascending. Each gets an output that is trained on the pinball loss.
  std::vector<double> levels;
  int epochs = 20;
  std::size_t batch = 128;
  /// The peak: it rises over the first steps and then falls to zero.
  double learning_rate = 0.003;
  double weight_decay = 0.05;
  /// The deviation of the noise added to the scaled inputs in training, against overfitting.
  double input_noise = 0;
  /// Of the mean's loss beside the quantiles'. Less lets outliers shape the hidden layers less.
  double mean_weight = 1;
  std::uint64_t seed = 1;
};

/// AdamW on the given usable `rows`, on the calling thread. It goes on from `start`, and keeps its
/// shape, levels and scales, if one is given.
[[nodiscard]] Network fit_network(const Examples& examples, std::span<const std::size_t> rows,
                                  const NetworkOptions& options = {},
                                  const Network* start = nullptr);

/// What training minimises at a `mean_weight` of 1, and its derivative by each weight and bias.
struct NetworkLoss {
  /// The weighted mean of half the squared error plus twice the mean pinball loss, both scaled.
  double value = 0;
  std::vector<Network::Layer> gradient;
};
[[nodiscard]] NetworkLoss network_loss(const Network& network, const Examples& examples,
                                       std::span<const std::size_t> rows);

}  // namespace pampero::learn
