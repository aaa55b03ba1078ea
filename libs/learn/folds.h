#pragma once

#include <vector>

#include "learn/forest.h"
#include "learn/matrix.h"

namespace pampero::learn {

struct FoldOptions {
  std::size_t folds = 3;
  /// Examples are dealt to the folds in this many runs each, so that every fold sees every season
  /// and yet few examples have a neighbour in time in another fold.
  std::size_t blocks_per_fold = 8;
};

/// The fold of example `index` of `count`, which are in order of time.
[[nodiscard]] std::size_t fold_of(std::size_t index, std::size_t count, const FoldOptions& options);

struct CrossValidatedForest {
  /// The mean of the folds' forests.
  Forest forest;
  /// For each example, what the forest that did not see it predicts; missing if it is not usable.
  std::vector<double> out_of_fold;
};

/// Fits one forest for each fold, in parallel. There must be two usable examples.
[[nodiscard]] CrossValidatedForest cross_validate_forest(const Examples& examples,
                                                         const BoostingOptions& boosting = {},
                                                         const FoldOptions& options = {});

}  // namespace pampero::learn
