#include "learn/folds.h"

#include <algorithm>

#include "core/error.h"
#include "core/missing.h"
#include "core/parallel.h"

namespace pampero::learn {

std::size_t fold_of(std::size_t index, std::size_t count, const FoldOptions& options) {
  const std::size_t blocks = std::min(options.folds * options.blocks_per_fold, count);
  return index * blocks / count % options.folds;
}

CrossValidatedForest cross_validate_forest(const Examples& examples,
                                           const BoostingOptions& boosting,
                                           const FoldOptions& options) {
  const auto rows = examples.usable();
  require(rows.size() >= 2 && options.folds >= 2, "cross-validation needs two folds");
  std::vector<Forest> forests(options.folds);
  std::vector<double> out_of_fold(examples.size(), kMissing);
  parallel_for(options.folds, [&](std::size_t fold) {
    std::vector<std::size_t> seen;
    std::vector<std::size_t> held;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      (fold_of(i, rows.size(), options) == fold ? held : seen).push_back(rows[i]);
    }
    BoostingOptions own = boosting;
    own.seed += fold;
    forests[fold] = fit_forest(examples, seen, own);
    for (const auto row : held) out_of_fold[row] = forests[fold].predict(examples.inputs.row(row));
  });
  return {average(forests), std::move(out_of_fold)};
}

}  // namespace pampero::learn
