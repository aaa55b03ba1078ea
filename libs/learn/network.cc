#include "learn/network.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "core/error.h"
#include "core/missing.h"
#include "core/prediction.h"
#include "core/random.h"
#include "learn/product.h"

namespace pampero::learn {
namespace {

using Layers = std::vector<Network::Layer>;

void append_scaled(const Network& network, std::span<const double> row, std::vector<float>& to) {
  // An input far outside what training saw would send the output as far.
  constexpr double kMostDeviations = 6;
  require(row.size() == network.input_scales.size(), "a network gets the inputs it was fitted to");
  for (std::size_t i = 0; i < row.size(); ++i) {
    const double scaled = is_missing(row[i]) ? 0 : network.input_scales[i].apply(row[i]);
    to.push_back(static_cast<float>(std::clamp(scaled, -kMostDeviations, kMostDeviations)));
  }
}

Layers zeros_like(Layers layers) {
  for (auto& layer : layers) {
    std::ranges::fill(layer.weights, 0);
    std::ranges::fill(layer.biases, 0);
  }
  return layers;
}

/// A batch on its way through a network and back. Its buffers serve one batch after another.
class Pass {
 public:
  explicit Pass(const Network& network, double mean_weight = 1)
      : network_(&network), mean_weight_(mean_weight), values_(network.layers.size() + 1) {}

  /// Scaled, row by row.
  std::vector<float>& inputs() { return values_.front(); }

  const std::vector<float>& forward(std::size_t rows) {
    for (std::size_t depth = 0; depth < network_->layers.size(); ++depth) {
      const auto& [weights, biases] = network_->layers[depth];
      const std::size_t width = weights.size() / biases.size();
      auto& out = values_[depth + 1];
      out.clear();
      for (std::size_t i = 0; i < rows; ++i) out.insert(out.end(), biases.begin(), biases.end());
      add_product({values_[depth].data(), width, 1}, weights.data(), out.data(), rows, width,
                  biases.size());
      if (depth + 1 == network_->layers.size()) break;
      for (float& value : out) value = value > 0 ? value : 0;
    }
    return values_.back();
  }

  /// The loss of `inputs()`, which are those of `rows`. Its gradient is added to `gradient`.
  double backward(const Examples& examples, std::span<const std::size_t> rows, double total_weight,
                  Layers& gradient) {
    forward(rows.size());
    const double loss = output_slopes(examples, rows, total_weight);
    for (std::size_t depth = gradient.size(); depth-- > 0;) {
      auto& [weights, biases] = gradient[depth];
      const std::size_t outputs = biases.size();
      const std::size_t width = weights.size() / outputs;
      add_product({values_[depth].data(), 1, width}, slopes_.data(), weights.data(), width,
                  rows.size(), outputs);
      for (std::size_t i = 0; i < rows.size(); ++i) {
        for (std::size_t j = 0; j < outputs; ++j) biases[j] += slopes_[i * outputs + j];
      }
      if (depth > 0) step_back(depth, rows.size(), width, outputs);
    }
    return loss;
  }

 private:
  double output_slopes(const Examples& examples, std::span<const std::size_t> rows,
                       double total_weight) {
    const auto& levels = network_->levels;
    const auto& outputs = values_.back();
    slopes_.resize(outputs.size());
    double loss = 0;
    std::size_t at = 0;
    for (const auto row : rows) {
      const double target = network_->output_scale.apply(examples.targets[row]);
      const double weight = examples.weights[row] / total_weight;
      const double error = outputs[at] - target;
      loss += mean_weight_ * weight * error * error / 2;
      slopes_[at++] = static_cast<float>(mean_weight_ * weight * error);
      const double level_weight = 2 * weight / std::max<std::size_t>(levels.size(), 1);
      for (const double level : levels) {
        const double excess = outputs[at] - target;
        const double slope = level_weight * (static_cast<double>(excess > 0) - level);
        loss += slope * excess;
        slopes_[at++] = static_cast<float>(slope);
      }
    }
    return loss;
  }

  /// Turns the slopes at a layer's outputs into those at the outputs of the layer before.
  void step_back(std::size_t depth, std::size_t rows, std::size_t width, std::size_t outputs) {
    const auto& weights = network_->layers[depth].weights;
    transposed_.resize(weights.size());
    for (std::size_t i = 0; i < width; ++i) {
      for (std::size_t j = 0; j < outputs; ++j) {
        transposed_[j * width + i] = weights[i * outputs + j];
      }
    }
    earlier_.assign(rows * width, 0);
    add_product({slopes_.data(), outputs, 1}, transposed_.data(), earlier_.data(), rows, outputs,
                width);
    // As a choice between two values, this would compile to a branch that cannot be predicted.
    std::ranges::transform(
        earlier_, values_[depth], earlier_.begin(), [](float slope, float value) {
          const std::int32_t mask = std::bit_cast<std::int32_t>(value) > 0 ? -1 : 0;
          return std::bit_cast<float>(std::bit_cast<std::int32_t>(slope) & mask);
        });
    slopes_.swap(earlier_);
  }

  const Network* network_;
  double mean_weight_;
  std::vector<std::vector<float>> values_;
  std::vector<float> slopes_;
  std::vector<float> earlier_;
  std::vector<float> transposed_;
};

Network random_network(const Examples& examples, std::span<const std::size_t> rows,
                       const NetworkOptions& options, Random& random) {
  Network network{.input_scales = scales_of(examples.inputs, rows),
                  .output_scale = scale_of(examples.targets, rows),
                  .levels = options.levels};
  auto widths = options.hidden_units;
  widths.push_back(1 + options.levels.size());
  std::size_t inputs = examples.inputs.columns();
  for (const auto outputs : widths) {
    Network::Layer layer{std::vector<float>(inputs * outputs), std::vector<float>(outputs)};
    for (float& weight : layer.weights) {
      weight = static_cast<float>((2 * random.uniform() - 1) / std::sqrt(inputs));
    }
    network.layers.push_back(std::move(layer));
    inputs = outputs;
  }
  for (std::size_t i = 0; i < options.levels.size(); ++i) {
    network.layers.back().biases[i + 1] =
        static_cast<float>(normal_quantile(options.levels[i]) / 2);
  }
  return network;
}

/// AdamW (Loshchilov and Hutter 2019).
class AdamW {
 public:
  explicit AdamW(const Layers& layers) : means_(zeros_like(layers)), squares_(means_) {}

  /// Moves the layers down the gradient, and clears the gradient.
  void step(Layers& layers, Layers& gradient, double rate, double decay) {
    ++steps_;
    const auto size = static_cast<float>(rate * std::sqrt(1 - std::pow(kSquareMemory, steps_)) /
                                         (1 - std::pow(kMeanMemory, steps_)));
    for (std::size_t depth = 0; depth < layers.size(); ++depth) {
      for (const auto part : {&Network::Layer::weights, &Network::Layer::biases}) {
        const auto kept =
            static_cast<float>(part == &Network::Layer::biases ? 1 : 1 - rate * decay);
        move(layers[depth].*part, gradient[depth].*part, means_[depth].*part, squares_[depth].*part,
             size, kept);
      }
    }
  }

 private:
  static constexpr float kMeanMemory = 0.9F;
  static constexpr float kSquareMemory = 0.99F;

  static void move(std::span<float> values, std::span<float> slopes, std::span<float> means,
                   std::span<float> squares, float size, float kept) {
    // Keeps the moments of a dead unit from decaying into subnormal numbers, which are slow.
    constexpr float kFloor = 1e-16F;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const float slope = slopes[i] + kFloor;
      means[i] = kMeanMemory * means[i] + (1 - kMeanMemory) * slope;
      squares[i] = kSquareMemory * squares[i] + (1 - kSquareMemory) * slope * slope + kFloor;
      values[i] = kept * values[i] - size * means[i] / std::sqrt(squares[i]);
    }
    std::ranges::fill(slopes, 0);
  }

  Layers means_;
  Layers squares_;
  int steps_ = 0;
};

/// The share of the peak learning rate when `progress` of the training is done.
double rate_share(double progress) {
  constexpr double kWarmUp = 0.05;
  return std::min(progress / kWarmUp, 1.0) * (1 + std::cos(std::numbers::pi * progress)) / 2;
}

}  // namespace

std::vector<double> Network::predict(std::span<const double> row) const {
  Pass pass(*this);
  append_scaled(*this, row, pass.inputs());
  std::vector<double> outputs;
  for (const float output : pass.forward(1)) outputs.push_back(output_scale.undo(output));
  std::sort(outputs.begin() + 1, outputs.end());
  return outputs;
}

Network fit_network(const Examples& examples, std::span<const std::size_t> rows,
                    const NetworkOptions& options, const Network* start) {
  const std::size_t width = examples.inputs.columns();
  require(!rows.empty() && width > 0, "a network needs examples and inputs");
  Random random(options.seed);
  Network network = start != nullptr ? *start : random_network(examples, rows, options, random);
  std::vector<float> scaled;
  scaled.reserve(rows.size() * width);
  for (const auto row : rows) append_scaled(network, examples.inputs.row(row), scaled);
  // Each example takes its noise from a random place in one pool, which is cheaper than drawing.
  constexpr std::size_t kNoisePlaces = 4096;
  std::vector<float> noise(kNoisePlaces + width);
  for (float& value : noise) value = static_cast<float>(options.input_noise * random.normal());

  const std::size_t batch = std::min(options.batch, rows.size());
  const std::size_t steps = options.epochs * rows.size() / batch;
  const double batch_weight = scale_of(examples.weights, rows).mean * batch;
  std::vector<std::size_t> order(rows.size());
  for (std::size_t i = 0; i < order.size(); ++i) order[i] = i;
  std::vector<std::size_t> batch_rows(batch);
  Pass pass(network, options.mean_weight);
  pass.inputs().resize(batch * width);
  AdamW optimiser(network.layers);
  Layers gradient = zeros_like(network.layers);
  for (std::size_t step = 0; step < steps; ++step) {
    for (std::size_t i = 0; i < batch; ++i) {
      // Fisher and Yates's shuffle, one draw at a time, starting again with each epoch.
      const std::size_t place = (step * batch + i) % order.size();
      std::swap(order[place], order[place + random.index(order.size() - place)]);
      batch_rows[i] = rows[order[place]];
      const float* from = &scaled[order[place] * width];
      std::transform(from, from + width, &noise[random.index(kNoisePlaces)],
                     &pass.inputs()[i * width], std::plus{});
    }
    pass.backward(examples, batch_rows, batch_weight, gradient);
    optimiser.step(network.layers, gradient,
                   options.learning_rate * rate_share((step + 0.5) / steps), options.weight_decay);
  }
  return network;
}

NetworkLoss network_loss(const Network& network, const Examples& examples,
                         std::span<const std::size_t> rows) {
  Pass pass(network);
  double total_weight = 0;
  for (const auto row : rows) {
    append_scaled(network, examples.inputs.row(row), pass.inputs());
    total_weight += examples.weights[row];
  }
  NetworkLoss loss{.gradient = zeros_like(network.layers)};
  loss.value = pass.backward(examples, rows, total_weight, loss.gradient);
  return loss;
}

}  // namespace pampero::learn
