#pragma once

#include <span>
#include <vector>

#include "core/distribution.h"

namespace pampero::learn {

/// A past case. Its keys say what kind of case it was, such as the out-of-fold prediction and a
/// measure of variability; its outcome is usually that prediction's error.
struct Neighbour {
  double key = 0;
  double outcome = 0;
  double second_key = 0;
};

/// The quantiles of the outcomes of similar past cases, worked out on a grid of the keys.
struct NeighbourQuantiles {
  std::vector<double> knots;         ///< Ascending.
  std::vector<double> second_knots;  ///< Ascending.
  std::vector<float> values;         ///< By knot, then second knot, then level.

  [[nodiscard]] bool empty() const { return values.empty(); }

  /// At kLevels, ascending. Linear between the knots and flat beyond them; a missing key stands
  /// at the middle knot.
  [[nodiscard]] Quantiles at(double key, double second_key = 0) const;
};

struct NeighbourOptions {
  /// How many cases, nearest by the ranks of their keys, make one distribution.
  std::size_t neighbours = 400;
  std::size_t knots = 24;
  std::size_t second_knots = 5;  ///< A second key that never changes gets one.
};

/// Cases with anything missing are left out; with none left, the result is empty.
[[nodiscard]] NeighbourQuantiles fit_neighbour_quantiles(std::vector<Neighbour> cases,
                                                         const NeighbourOptions& options = {});

}  // namespace pampero::learn
