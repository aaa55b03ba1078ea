#include "learn/normal_equations.h"

#include <Eigen/Cholesky>

#include "core/error.h"

namespace pampero::learn {
namespace {

Eigen::LDLT<Eigen::MatrixXd> factorise(const NormalEquations& equations, double ridge) {
  // Raising the diagonal by a hair keeps a singular system solvable, whatever its columns' units.
  constexpr double kHair = 1e-12;
  const auto size = static_cast<Eigen::Index>(equations.moments.size());
  Eigen::MatrixXd lower = Eigen::Map<const Eigen::MatrixXd>(equations.gram.data(), size, size);
  for (Eigen::Index i = 0; i < size; ++i) lower(i, i) += ridge + kHair * lower(i, i);
  return Eigen::LDLT<Eigen::MatrixXd>(lower);
}

}  // namespace

void NormalEquations::add(std::span<const double> row, double target, double weight) {
  const std::size_t size = moments.size();
  require(row.size() == size, "an equation has one term for each unknown");
  for (std::size_t i = 0; i < size; ++i) {
    const double weighted = weight * row[i];
    moments[i] += weighted * target;
    for (std::size_t j = i; j < size; ++j) gram[i * size + j] += weighted * row[j];
  }
}

std::vector<double> NormalEquations::solve(double ridge) const {
  if (moments.empty()) return {};
  const Eigen::VectorXd right =
      Eigen::Map<const Eigen::VectorXd>(moments.data(), static_cast<Eigen::Index>(moments.size()));
  const Eigen::VectorXd solution = factorise(*this, ridge).solve(right);
  return {solution.data(), solution.data() + solution.size()};
}

double NormalEquations::inverse_trace(double ridge) const {
  const auto factors = factorise(*this, ridge);
  double trace = 0;
  for (Eigen::Index i = 0; i < factors.rows(); ++i) {
    const Eigen::VectorXd unit = Eigen::VectorXd::Unit(factors.rows(), i);
    const Eigen::VectorXd column = factors.solve(unit);
    trace += column[i];
  }
  return trace;
}

}  // namespace pampero::learn
