#pragma once

#include <array>
#include <span>
#include <vector>

namespace pampero::learn {

/// The levels at which learned distributions are held; `summarise_quantiles` gives any others.
inline constexpr std::array kLevels{0.001, 0.005, 0.01, 0.025, 0.05, 0.075, 0.1,  0.15,  0.2,  0.25,
                                    0.3,   0.35,  0.4,  0.45,  0.5,  0.55,  0.6,  0.65,  0.7,  0.75,
                                    0.8,   0.85,  0.9,  0.925, 0.95, 0.975, 0.99, 0.995, 0.999};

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
  [[nodiscard]] std::vector<double> at(double key, double second_key = 0) const;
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
