#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/distribution.h"
#include "learn/forest.h"

namespace pampero::learn {

/// A quantile regression forest (Meinshausen 2006): the distribution of the targets of the examples
/// that share a row's leaves. It takes any shape, such as the pile at the top on a clear day.
struct QuantileForest {
  /// A leaf's value is its number.
  Forest trees;
  /// Where each leaf's targets start, and where the last one's end.
  std::vector<std::uint32_t> starts{0};
  /// In 256 even steps from `least` to `most`.
  std::vector<std::uint8_t> targets;
  double least = 0;
  double most = 1;

  [[nodiscard]] bool empty() const { return trees.roots.empty(); }
  [[nodiscard]] Distribution predict(std::span<const double> row) const;

  /// Adds the trees of one that was fitted to other rows of the same examples.
  void join(const QuantileForest& other);
};

struct QuantileForestOptions {
  int trees = 16;
  std::size_t rows_per_tree = 5000;  ///< At most; they are drawn by their weights.
  std::size_t min_leaf = 8;
  double column_share = 0.33;  ///< Of the inputs, drawn for each split.
  std::uint64_t seed = 1;
};

/// On the given usable `rows`, on the calling thread.
[[nodiscard]] QuantileForest fit_quantile_forest(const Examples& examples,
                                                 std::span<const std::size_t> rows,
                                                 const QuantileForestOptions& options);

}  // namespace pampero::learn
