#include "learn/linear.h"

#include <cmath>
#include <numeric>

#include "core/error.h"
#include "learn/normal_equations.h"

namespace pampero::learn {

double LinearModel::predict(std::span<const double> row) const {
  require(row.size() == coefficients.size(), "a linear model gets the inputs it was fitted to");
  return std::inner_product(row.begin(), row.end(), coefficients.begin(), intercept);
}

std::optional<LinearModel> fit_linear(const Examples& examples, const LinearOptions& options) {
  const auto rows = examples.complete();
  const std::size_t count = examples.inputs.columns();
  const std::size_t unknowns = count + (options.intercept ? 1 : 0);
  if (rows.empty() || (options.ridge == 0 && rows.size() < unknowns)) return std::nullopt;

  std::vector<double> centre(count);
  double target_centre = 0;
  if (options.intercept) {
    double total = 0;
    for (const auto row : rows) {
      total += examples.weights[row];
      const double share = examples.weights[row] / total;
      target_centre += share * (examples.targets[row] - target_centre);
      for (std::size_t i = 0; i < count; ++i) {
        centre[i] += share * (examples.inputs.row(row)[i] - centre[i]);
      }
    }
  }

  NormalEquations equations(count);
  std::vector<double> centred(count);
  for (const auto row : rows) {
    for (std::size_t i = 0; i < count; ++i) centred[i] = examples.inputs.row(row)[i] - centre[i];
    equations.add(centred, examples.targets[row] - target_centre, examples.weights[row]);
  }
  LinearModel model{.coefficients = equations.solve(options.ridge)};
  model.intercept = target_centre - model.predict(centre);
  return model;
}

}  // namespace pampero::learn
