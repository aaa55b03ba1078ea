#include "learn/mlp.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/error.h"
#include "core/random.h"
#include "learn/normal_equations.h"

namespace pampero::learn {
namespace {

constexpr double kLeastDamping = 1e-9;
constexpr double kMostDamping = 1e10;

Mlp random_mlp(const Examples& examples, std::span<const std::size_t> rows,
               const MlpOptions& options) {
  Mlp model{.activation = options.activation,
            .input_scales = scales_of(examples.inputs, rows),
            .output_scale = scale_of(examples.targets, rows)};
  Random random(options.seed);
  const std::size_t inputs = examples.inputs.columns();
  for (std::size_t unit = 0; unit < options.hidden_units; ++unit) {
    for (std::size_t i = 0; i < inputs; ++i) {
      model.weights.push_back(random.normal() / std::sqrt(inputs));
    }
    // Biases spread the units over the range of the inputs.
    model.weights.push_back(3 * (unit + random.uniform()) / options.hidden_units - 1.5);
    model.weights.push_back(0.1 * random.normal());
  }
  model.weights.push_back(0);
  return model;
}

double squared_length(std::span<const double> values) {
  return std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

/// The scaled errors of a model on some examples, with weights brought to a mean of 1.
class MlpErrors {
 public:
  MlpErrors(const Examples& examples, std::span<const std::size_t> rows, const Mlp& model)
      : examples_(&examples),
        rows_(rows),
        factor_(1 / (scale_of(examples.weights, rows).mean * model.output_scale.deviation *
                     model.output_scale.deviation)) {}

  [[nodiscard]] double sum_of_squares(const Mlp& model) const {
    double sum = 0;
    for (const auto row : rows_) {
      const double error = examples_->targets[row] - model.predict(examples_->inputs.row(row));
      sum += examples_->weights[row] * error * error;
    }
    return factor_ * sum;
  }

  [[nodiscard]] NormalEquations linearise(const Mlp& model) const {
    NormalEquations equations(model.weights.size());
    std::vector<double> gradient(model.weights.size());
    for (const auto row : rows_) {
      const double predicted = model.predict(examples_->inputs.row(row), gradient);
      equations.add(gradient, examples_->targets[row] - predicted,
                    factor_ * examples_->weights[row]);
    }
    return equations;
  }

 private:
  const Examples* examples_;
  std::span<const std::size_t> rows_;
  double factor_;
};

}  // namespace

double Mlp::predict(std::span<const double> row) const { return predict(row, {}); }

double Mlp::predict(std::span<const double> row, std::span<double> gradient) const {
  const std::size_t inputs = input_scales.size();
  require(row.size() == inputs && !weights.empty(), "an MLP gets the inputs it was fitted to");
  const bool tanh = activation == Activation::kTanh;
  double output = weights.back();
  for (std::size_t unit = 0; unit + 1 < weights.size(); unit += inputs + 2) {
    double sum = weights[unit + inputs];
    for (std::size_t i = 0; i < inputs; ++i) {
      sum += weights[unit + i] * input_scales[i].apply(row[i]);
    }
    const double active = tanh ? 2 / (1 + std::exp(-2 * sum)) - 1 : 1 / (1 + std::exp(-sum));
    const double outgoing = weights[unit + inputs + 1];
    output += outgoing * active;
    if (gradient.empty()) continue;
    const double slope =
        output_scale.deviation * outgoing * (tanh ? 1 - active * active : active * (1 - active));
    for (std::size_t i = 0; i < inputs; ++i) {
      gradient[unit + i] = slope * input_scales[i].apply(row[i]);
    }
    gradient[unit + inputs] = slope;
    gradient[unit + inputs + 1] = output_scale.deviation * active;
  }
  if (!gradient.empty()) gradient.back() = output_scale.deviation;
  return output_scale.undo(output);
}

std::optional<MlpFit> fit_mlp(const Examples& examples, const MlpOptions& options,
                              const Mlp* start) {
  const auto rows = examples.complete();
  MlpFit fit{.model = start != nullptr ? *start : random_mlp(examples, rows, options)};
  Mlp& model = fit.model;
  if (rows.size() <= model.weights.size()) return std::nullopt;
  const auto count = static_cast<double>(rows.size());
  const auto weight_count = static_cast<double>(model.weights.size());
  fit.effective_weights = weight_count;

  // The objective is the squared errors plus `penalty` times the squared weights.
  const MlpErrors errors(examples, rows, model);
  double squares = errors.sum_of_squares(model);
  double penalty = options.bayesian ? 0.01 : 0;
  double damping = 1;
  for (bool improving = true; improving && fit.iterations < options.iterations; ++fit.iterations) {
    auto equations = errors.linearise(model);
    // The evidence means little until the first steps have brought the model near the data.
    if (options.bayesian && (start != nullptr || fit.iterations >= 3)) {
      fit.effective_weights =
          std::clamp(weight_count - penalty * equations.inverse_trace(penalty), 1.0, weight_count);
      penalty = std::clamp(fit.effective_weights * squares /
                               ((count - fit.effective_weights) * squared_length(model.weights)),
                           kLeastDamping, count);
    }
    for (std::size_t i = 0; i < model.weights.size(); ++i) {
      equations.moments[i] -= penalty * model.weights[i];
    }
    const double objective = squares + penalty * squared_length(model.weights);
    improving = false;
    Mlp trial = model;
    while (damping < kMostDamping) {
      std::ranges::transform(model.weights, equations.solve(penalty + damping),
                             trial.weights.begin(), std::plus{});
      const double trial_squares = errors.sum_of_squares(trial);
      const double gain = objective - trial_squares - penalty * squared_length(trial.weights);
      if (gain > 0) {
        improving = gain > options.tolerance * objective;
        model = std::move(trial);
        squares = trial_squares;
        damping = std::max(damping / 10, kLeastDamping);
        break;
      }
      damping *= 10;
    }
  }
  fit.rmse = model.output_scale.deviation * std::sqrt(squares / count);
  return fit;
}

}  // namespace pampero::learn
