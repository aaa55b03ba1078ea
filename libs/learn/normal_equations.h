#pragma once

#include <span>
#include <vector>

namespace pampero::learn {

/// The sums XᵀWX and XᵀWy of a least-squares problem, which grow one example at a time.
struct NormalEquations {
  std::vector<double> gram;     ///< XᵀWX, row by row; only its upper triangle is kept.
  std::vector<double> moments;  ///< XᵀWy.

  explicit NormalEquations(std::size_t unknowns) : gram(unknowns * unknowns), moments(unknowns) {}

  void add(std::span<const double> row, double target, double weight = 1);

  /// The b that solves (XᵀWX + ridge I) b = XᵀWy. Unknowns that the data cannot tell apart share
  /// their effect.
  [[nodiscard]] std::vector<double> solve(double ridge = 0) const;

  /// The trace of (XᵀWX + ridge I)⁻¹.
  [[nodiscard]] double inverse_trace(double ridge) const;
};

}  // namespace pampero::learn
