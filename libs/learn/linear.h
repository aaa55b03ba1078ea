#pragma once

#include <optional>
#include <span>
#include <vector>

#include "learn/matrix.h"

namespace pampero::learn {

struct LinearModel {
  std::vector<double> coefficients;
  double intercept = 0;

  /// Missing if an input is.
  [[nodiscard]] double predict(std::span<const double> row) const;
};

struct LinearOptions {
  bool intercept = true;
  /// Adds `ridge` × Σ coefficient² to the weighted sum of squared errors. The intercept is free.
  double ridge = 0;
};

/// Weighted least squares on the examples that lack no input. Inputs that depend on each other
/// share their effect. Nothing is returned if there are no examples, or, with no ridge, fewer
/// than unknowns.
[[nodiscard]] std::optional<LinearModel> fit_linear(const Examples& examples,
                                                    const LinearOptions& options = {});

}  // namespace pampero::learn
