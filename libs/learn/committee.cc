#include "learn/committee.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"

namespace pampero::learn {

Committee::Vote Committee::vote(std::span<const double> row) const {
  Vote vote{forest.predict(row), Distribution::certain(0)};
  if (!similar.empty()) vote.outlook = similar.predict(row).times(similar_share);
  const double share =
      (similar.empty() ? 1 : 1 - similar_share) / static_cast<double>(networks.size());
  for (const Network& network : networks) {
    const auto outputs = network.predict(row);
    vote.outlook.mean += share * outputs[0];
    for (std::size_t i = 0; i < kLevels.size(); ++i) {
      vote.outlook.quantiles[i] += share * outputs[i + 1];
    }
  }
  return vote;
}

std::vector<Committee> fit_folds(const Examples& examples, std::span<const std::size_t> fold_of,
                                 const CommitteeOptions& options) {
  std::vector<std::vector<std::size_t>> seen(options.folds);
  for (std::size_t fold = 0; fold < options.folds; ++fold) {
    for (std::size_t row = 0; row < examples.size(); ++row) {
      if (fold_of[row] != fold) seen[fold].push_back(row);
    }
    if (seen[fold].empty()) return {};
  }
  std::vector<Committee> committees(options.folds);
  parallel_for(options.folds, [&](std::size_t fold) {
    const auto& rows = seen[fold];
    // A short history has to be gone through more often, and with more noise against overfitting.
    const double scarcity = std::clamp(std::sqrt(8000.0 / rows.size()), 1.0, 4.0);
    committees[fold].forest = fit_forest(examples, rows,
                                         {.trees = options.trees,
                                          .learning_rate = 9.0 / std::max(options.trees, 60),
                                          .depth = scarcity > 1.3 ? 4 : 6,
                                          .min_leaf = 30 / std::sqrt(scarcity),
                                          .row_share = 0.5,
                                          .column_share = options.column_share,
                                          .bins = 32,
                                          .seed = fold + 1});
    committees[fold].similar =
        fit_quantile_forest(examples, rows, {.trees = options.quantile_trees, .seed = fold + 1});
    committees[fold].similar_share = options.similar_share;
    committees[fold].networks.push_back(
        fit_network(examples, rows,
                    {.hidden_units = options.hidden_units,
                     .levels = {kLevels.begin(), kLevels.end()},
                     .epochs = static_cast<int>(options.epochs * scarcity),
                     .learning_rate = 0.004,
                     .weight_decay = options.weight_decay,
                     .input_noise = options.input_noise * std::sqrt(scarcity),
                     .mean_weight = 0.2,
                     .seed = fold + 1}));
  });
  return committees;
}

Committee merge(std::vector<Committee> folds, double tree_share) {
  Committee merged{.tree_share = tree_share};
  std::vector<Forest> forests;
  for (Committee& fold : folds) {
    forests.push_back(std::move(fold.forest));
    merged.similar.join(fold.similar);
    merged.similar_share = fold.similar_share;
    std::ranges::move(fold.networks, std::back_inserter(merged.networks));
  }
  merged.forest = average(forests);
  return merged;
}

void Weight::add(double term, double miss, double weight) {
  if (is_missing(term + miss)) return;
  terms_ += weight * term * term;
  products_ += weight * term * miss;
  misses_ += weight * miss * miss;
  ++count_;
}

double Weight::value(double usual, double doubt, double repeats) const {
  if (terms_ <= 0) return usual;
  const double noise = std::max(misses_ - products_ * products_ / terms_, 0.0) / count_;
  const double prior = repeats * noise / (doubt * doubt);
  return (products_ + prior * usual) / (terms_ + prior);
}

}  // namespace pampero::learn
