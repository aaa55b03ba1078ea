#include "learn/lstm.h"

#include <Eigen/Core>

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/random.h"
#include "learn/product.h"

namespace pampero::learn {
namespace {

using Floats = Eigen::Map<Eigen::ArrayXf>;

/// A batch on its way through an LSTM and back through time. Every buffer has one row for each
/// unit and one column for each sequence, so that a gate is one run of memory.
class Unrolled {
 public:
  Unrolled(const Lstm& model, std::size_t moments, std::size_t batch)
      : model_(model),
        moments_(moments),
        batch_(batch),
        sources_(model.inputs + model.cells + 1),
        block_(model.cells * batch),
        feeds_((moments + 1) * sources_ * batch, 1),
        gates_(moments * 4 * block_),
        memories_((moments + 1) * block_) {
    state(0).setZero();
  }

  void set_sequence(std::size_t column, std::span<const double> row) {
    for (std::size_t moment = 0; moment < moments_; ++moment) {
      for (std::size_t i = 0; i < model_.inputs; ++i) {
        feed(moment)[i * batch_ + column] = static_cast<float>(row[moment * model_.inputs + i]);
      }
    }
  }

  /// One output for each sequence.
  std::vector<float> forward() {
    std::ranges::fill(gates_, 0);
    for (std::size_t t = 0; t < moments_; ++t) {
      add_product({model_.weights.data(), 1, 4 * model_.cells}, feed(t), gate(t, 0).data(),
                  4 * model_.cells, sources_, batch_);
      Floats valves(gate(t, 0).data(), 3 * block_);
      valves = valves.logistic();
      gate(t, kCandidate) = gate(t, kCandidate).max(0);
      memory(t + 1) = gate(t, kForget) * memory(t) + gate(t, kInput) * gate(t, kCandidate);
      // The candidate is never negative, so neither is the memory, and its ReLU changes nothing.
      state(t + 1) = gate(t, kOutput) * memory(t + 1);
    }
    std::vector<float> outputs(batch_);
    add_product({&model_.weights[head()], 0, 1}, state(moments_).data(), outputs.data(), 1,
                model_.cells + 1, batch_);
    return outputs;
  }

  /// Adds the gradient of a loss that has these slopes at the outputs of the last `forward`.
  void backward(std::span<const float> slopes, std::vector<float>& gradient) {
    const std::size_t cells = model_.cells;
    add_product({state(moments_).data(), batch_, 1}, slopes.data(), &gradient[head()], cells + 1,
                batch_, 1);
    Eigen::ArrayXf at_state = Eigen::ArrayXf::Zero(block_);
    Eigen::ArrayXf at_memory = Eigen::ArrayXf::Zero(block_);
    add_product({&model_.weights[head()], 1, 0}, slopes.data(), at_state.data(), cells, 1, batch_);
    for (std::size_t t = moments_; t-- > 0;) {
      gates_to_slopes(t, at_state, at_memory);
      add_gate_gradient(t, gradient);
      at_state.setZero();
      add_product({&model_.weights[model_.inputs * 4 * cells], 4 * cells, 1}, gate(t, 0).data(),
                  at_state.data(), cells, 4 * cells, batch_);
    }
  }

 private:
  static constexpr std::size_t kInput = 0;
  static constexpr std::size_t kForget = 1;
  static constexpr std::size_t kOutput = 2;
  static constexpr std::size_t kCandidate = 3;

  /// Overwrites a moment's gates with the slopes at their weighted sums, and moves `at_memory` to
  /// the moment before.
  void gates_to_slopes(std::size_t t, const Eigen::ArrayXf& at_state, Eigen::ArrayXf& at_memory) {
    Floats input = gate(t, kInput);
    Floats forget = gate(t, kForget);
    Floats output = gate(t, kOutput);
    Floats candidate = gate(t, kCandidate);
    at_memory += at_state * output;
    output = at_state * memory(t + 1) * output * (1 - output);
    passed_ = at_memory * input;
    input = passed_ * candidate * (1 - input);
    for (std::size_t i = 0; i < block_; ++i) {
      const float slope = passed_[i];
      candidate[i] = candidate[i] > 0 ? slope : 0;
    }
    at_memory *= forget;
    forget = at_memory * memory(t) * (1 - forget);
  }

  void add_gate_gradient(std::size_t t, std::vector<float>& gradient) {
    const std::size_t width = 4 * model_.cells;
    by_sequence_ = Eigen::Map<Eigen::MatrixXf>(gate(t, 0).data(), batch_, width).transpose();
    add_product({feed(t), batch_, 1}, by_sequence_.data(), gradient.data(), sources_, batch_,
                width);
  }

  /// Where the output's weights start.
  [[nodiscard]] std::size_t head() const { return sources_ * 4 * model_.cells; }
  /// What feeds the gates: the inputs, the state of the moment before, and a row of ones.
  float* feed(std::size_t t) { return &feeds_[t * sources_ * batch_]; }
  Floats state(std::size_t t) { return Floats(feed(t) + model_.inputs * batch_, block_); }
  Floats memory(std::size_t t) { return Floats(&memories_[t * block_], block_); }
  Floats gate(std::size_t t, std::size_t which) {
    return Floats(&gates_[(4 * t + which) * block_], block_);
  }

  const Lstm& model_;
  std::size_t moments_;
  std::size_t batch_;
  std::size_t sources_;
  std::size_t block_;
  std::vector<float> feeds_;
  std::vector<float> gates_;
  std::vector<float> memories_;
  Eigen::ArrayXf passed_;
  Eigen::MatrixXf by_sequence_;
};

LstmLoss batch_loss(Unrolled& pass, const Lstm& model, const Examples& examples,
                    std::span<const std::size_t> rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) pass.set_sequence(i, examples.inputs.row(rows[i]));
  std::vector<float> slopes = pass.forward();
  LstmLoss loss{.gradient = std::vector<float>(model.weights.size())};
  const double share = 1 / static_cast<double>(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double error = slopes[i] - examples.targets[rows[i]];
    loss.value += share * std::abs(error);
    slopes[i] = static_cast<float>(std::copysign(share, error));
  }
  pass.backward(slopes, loss.gradient);
  return loss;
}

/// Glorot's uniform weights, and forget gates that start open.
Lstm random_lstm(const LstmOptions& options, Random& random) {
  Lstm model{.inputs = options.inputs, .cells = options.cells};
  const std::size_t width = 4 * model.cells;
  const auto draw = [&](std::size_t count, std::size_t fan) {
    for (std::size_t i = 0; i < count; ++i) {
      model.weights.push_back(
          static_cast<float>((2 * random.uniform() - 1) * std::sqrt(6.0 / fan)));
    }
  };
  draw(model.inputs * width, model.inputs + width);
  draw(model.cells * width, model.cells + width);
  for (const float bias : {0.0F, 1.0F, 0.0F, 0.0F}) {
    model.weights.insert(model.weights.end(), model.cells, bias);
  }
  draw(model.cells, model.cells + 1);
  model.weights.push_back(0);
  return model;
}

}  // namespace

double Lstm::predict(std::span<const double> row) const {
  require(!row.empty() && row.size() % inputs == 0, "an LSTM gets whole moments");
  Unrolled pass(*this, row.size() / inputs, 1);
  pass.set_sequence(0, row);
  return pass.forward().front();
}

LstmLoss lstm_loss(const Lstm& model, const Examples& examples, std::span<const std::size_t> rows) {
  Unrolled pass(model, examples.inputs.columns() / model.inputs, rows.size());
  return batch_loss(pass, model, examples, rows);
}

Lstm fit_lstm(const Examples& examples, const LstmOptions& options) {
  std::vector<std::size_t> rows = examples.complete();
  require(!rows.empty() && examples.inputs.columns() % options.inputs == 0,
          "an LSTM needs examples of whole moments");
  Random random(options.seed);
  Lstm model = random_lstm(options, random);
  const std::size_t batch = std::min(options.batch, rows.size());
  const std::size_t batches = rows.size() / batch;
  const std::size_t steps = options.epochs * batches;
  Unrolled pass(model, examples.inputs.columns() / model.inputs, batch);
  Floats weights(model.weights.data(), model.weights.size());
  Eigen::ArrayXf mean = Eigen::ArrayXf::Zero(weights.size());
  Eigen::ArrayXf square = mean;
  for (std::size_t step = 0; step < steps; ++step) {
    const std::size_t first = step % batches * batch;
    for (std::size_t i = first; i < first + batch; ++i) {
      std::swap(rows[i], rows[i + random.index(rows.size() - i)]);
    }
    LstmLoss loss = batch_loss(pass, model, examples, std::span(rows).subspan(first, batch));
    // The small constants keep a dead cell's moments from becoming subnormal, which is slow.
    const Eigen::ArrayXf slope = Floats(loss.gradient.data(), weights.size()) + 1e-15F;
    mean = 0.9F * mean + 0.1F * slope;
    square = 0.999F * square + 0.001F * slope * slope;
    const double done = static_cast<double>(step) + 1;
    const double rate = options.learning_rate * (1 - (done - 1) / steps) *
                        std::sqrt(1 - std::pow(0.999, done)) / (1 - std::pow(0.9, done));
    weights -= static_cast<float>(rate) * mean / (square.sqrt() + 1e-7F);
  }
  return model;
}

}  // namespace pampero::learn
