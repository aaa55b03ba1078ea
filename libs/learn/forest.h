#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "learn/matrix.h"

namespace pampero::learn {

/// A sum of regression trees, held flat so that one row takes microseconds.
struct Forest {
  struct Node {
    /// A leaf's value, or a split's threshold: an input below it goes left.
    float value = 0;
    /// The left child's place in `nodes`, with the right child next to it. Zero in a leaf.
    std::uint32_t left = 0;
    std::uint16_t input = 0;
    bool missing_goes_left = false;
  };

  std::size_t input_count = 0;
  double base = 0;
  std::vector<std::uint32_t> roots;
  std::vector<Node> nodes;

  /// Inputs may be missing.
  [[nodiscard]] double predict(std::span<const double> row) const;

  /// The value of the leaf at which a row ends, in the tree that starts at `root`.
  [[nodiscard]] float leaf_of(std::uint32_t root, std::span<const double> row) const {
    const Node* node = &nodes[root];
    while (node->left != 0) {
      const auto input = static_cast<float>(row[node->input]);
      const bool right = node->missing_goes_left ? input >= node->value : !(input < node->value);
      node = &nodes[node->left + (right ? 1 : 0)];
    }
    return node->value;
  }
};

/// One forest that predicts the mean of those given, which take the same inputs.
[[nodiscard]] Forest average(std::span<const Forest> forests);

struct BoostingOptions {
  int trees = 200;
  double learning_rate = 0.05;
  int depth = 6;
  /// If not zero, a tree grows its best leaf first, up to this many.
  int leaves = 0;
  /// The least number of examples of average weight in a leaf.
  double min_leaf = 20;
  double row_share = 0.7;     ///< Of the examples, drawn for each tree.
  double column_share = 0.7;  ///< Of the inputs, drawn for each tree.
  double l2 = 1;              ///< The penalty on leaf values.
  int bins = 64;              ///< Thresholds tried for each input.
  std::uint64_t seed = 1;
};

/// Gradient boosting on the weighted squared error, by XGBoost on the calling thread: fit several
/// models at once with `parallel_for`. There must be a usable example.
[[nodiscard]] Forest fit_forest(const Examples& examples, const BoostingOptions& options = {});

/// The same on the given usable `rows` only.
[[nodiscard]] Forest fit_forest(const Examples& examples, std::span<const std::size_t> rows,
                                const BoostingOptions& options);

}  // namespace pampero::learn
