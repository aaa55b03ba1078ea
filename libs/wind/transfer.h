#pragma once

#include <optional>
#include <span>
#include <vector>

#include "wind/readings.h"

namespace pampero::wind {

/// Akaike's measures of a model with d terms and mean squared error V on N readings:
/// AIC = ln V + 2d/N, and FPE = V (N + d) / (N - d).
enum class Criterion { kAic, kFpe };

/// P(t) = Σ a_i P(t-1-i) + Σ b_i v(t-i): an ARX model, or a FIR one if it has no `a`.
struct Transfer {
  static constexpr std::size_t kMostTerms = 6;

  std::vector<double> power_terms;  ///< a.
  std::vector<double> speed_terms;  ///< b.

  [[nodiscard]] bool empty() const { return speed_terms.empty(); }

  /// Fills in each missing value of `power` from those before it, within [0, 1]. Where an earlier
  /// speed is missing the next one stands in, and for an earlier power, the steady one.
  void simulate(std::span<const double> speed, std::span<double> power) const;
};

/// Least squares. The orders are those whose fit to the first half of the readings does best on
/// the second, by the criterion. The result is empty if there are too few readings in a row.
[[nodiscard]] Transfer fit_fir(const Readings& readings, Criterion criterion);
[[nodiscard]] Transfer fit_arx(const Readings& readings, Criterion criterion);

}  // namespace pampero::wind
