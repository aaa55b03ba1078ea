#pragma once

#include <span>
#include <vector>

#include "core/distribution.h"
#include "learn/forest.h"
#include "learn/network.h"
#include "learn/quantile_forest.h"

namespace pampero::learn {

/// Learners of one target. Networks and a quantile forest give its distribution, and boosted trees
/// have a say in the centre.
struct Committee {
  struct Vote {
    double trees = 0;
    Distribution outlook;

    [[nodiscard]] Distribution settled(double tree_share) const {
      return outlook.shifted(tree_share * (trees - outlook.mean));
    }
  };

  Forest forest;
  std::vector<Network> networks;
  double tree_share = 0.35;
  QuantileForest similar;    ///< It may be empty.
  double similar_share = 0;  ///< Its part beside the networks.

  [[nodiscard]] bool empty() const { return networks.empty(); }
  [[nodiscard]] Vote vote(std::span<const double> row) const;
  [[nodiscard]] Distribution predict(std::span<const double> row) const {
    return vote(row).settled(tree_share);
  }
};

/// All but `folds` are for each fold.
struct CommitteeOptions {
  std::size_t folds = 8;
  int trees = 60;
  double column_share = 0.2;
  std::vector<std::size_t> hidden_units{96, 32};
  int epochs = 12;
  double input_noise = 0.2;
  double weight_decay = 0.7;
  int quantile_trees = 0;
  double similar_share = 0.5;
};

/// For each fold, a committee that has not seen it. `fold_of` has an entry for each example.
/// Nothing is returned if a fold would have nothing to learn from.
[[nodiscard]] std::vector<Committee> fit_folds(const Examples& examples,
                                               std::span<const std::size_t> fold_of,
                                               const CommitteeOptions& options);

/// One committee that gives the mean of the folds'.
[[nodiscard]] Committee merge(std::vector<Committee> folds, double tree_share);

/// The least-squares weight of a term in explaining a miss, drawn towards a usual one. The better
/// the fit, the less it is drawn.
class Weight {
 public:
  void add(double term, double miss, double weight = 1);
  /// `doubt` is how far it may well lie from `usual`. One independent case counts `repeats` times.
  [[nodiscard]] double value(double usual, double doubt, double repeats) const;

 private:
  double terms_ = 0;
  double products_ = 0;
  double misses_ = 0;
  double count_ = 0;
};

}  // namespace pampero::learn
