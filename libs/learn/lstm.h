#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "learn/matrix.h"

namespace pampero::learn {

/// One layer of long short-term memory cells with ReLU for their activation, and a linear output
/// on the last moment's state. A row is a sequence, oldest moment first, of `inputs` values each.
/// Values are used as they are, so they should be of the order of 1.
struct Lstm {
  std::size_t inputs = 1;
  std::size_t cells = 16;
  /// For each input, each cell's last state and the bias, its weights in the input, forget and
  /// output gates and the candidate, `cells` of each. Then the output's weights and its bias.
  std::vector<float> weights;

  [[nodiscard]] std::size_t weight_count() const {
    return (inputs + cells + 1) * 4 * cells + cells + 1;
  }

  /// No value may be missing.
  [[nodiscard]] double predict(std::span<const double> row) const;
};

struct LstmOptions {
  std::size_t inputs = 1;  ///< At each moment.
  std::size_t cells = 16;
  int epochs = 30;
  std::size_t batch = 128;
  /// At the start. It falls to zero, so that the result does not hang on the last few batches.
  double learning_rate = 0.003;
  std::uint64_t seed = 1;
};

/// Adam on the mean absolute error of the examples that lack no input, whatever their weights, on
/// the calling thread. There must be one.
[[nodiscard]] Lstm fit_lstm(const Examples& examples, const LstmOptions& options = {});

/// What training minimises, and its derivative by each weight.
struct LstmLoss {
  double value = 0;
  std::vector<float> gradient;
};
[[nodiscard]] LstmLoss lstm_loss(const Lstm& model, const Examples& examples,
                                 std::span<const std::size_t> rows);

}  // namespace pampero::learn
