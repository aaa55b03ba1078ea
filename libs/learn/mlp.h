#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "learn/matrix.h"

namespace pampero::learn {

enum class Activation { kTanh, kLogistic };

/// A perceptron with one hidden layer and one linear output, small enough for a second-order fit.
struct Mlp {
  Activation activation = Activation::kTanh;
  std::vector<Scale> input_scales;
  Scale output_scale;
  /// For each hidden unit its input weights, its bias and its output weight; then the output's
  /// bias. They act on scaled values.
  std::vector<double> weights;

  /// Missing if an input is.
  [[nodiscard]] double predict(std::span<const double> row) const;

  /// The same, with the prediction's derivative by each of the weights.
  double predict(std::span<const double> row, std::span<double> gradient) const;
};

struct MlpOptions {
  std::size_t hidden_units = 5;
  Activation activation = Activation::kTanh;
  /// Penalises large weights by as much as the evidence asks (MacKay 1992; Foresee and Hagan 1997).
  bool bayesian = false;
  int iterations = 100;
  /// Training ends when a step lowers the objective by less than this share.
  double tolerance = 1e-6;
  std::uint64_t seed = 1;
};

struct MlpFit {
  Mlp model;
  double rmse = 0;  ///< Weighted, on the examples, in the target's unit.
  int iterations = 0;
  /// How many weights the data determine: all of them without regularisation.
  double effective_weights = 0;
};

/// Levenberg-Marquardt on the examples that lack no input. It goes on from `start`, and keeps its
/// shape and scales, if one is given. Nothing is returned if examples do not outnumber weights.
[[nodiscard]] std::optional<MlpFit> fit_mlp(const Examples& examples,
                                            const MlpOptions& options = {},
                                            const Mlp* start = nullptr);

}  // namespace pampero::learn
