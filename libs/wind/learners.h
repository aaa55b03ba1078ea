#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "learn/forest.h"
#include "learn/network.h"
#include "wind/features.h"
#include "wind/readings.h"

/// The first stage of `auto`: power from the weather alone, by boosted trees and networks.
/// Both learn the angle asin(√power), whose errors are about as large near a calm and near full
/// power as in between. The networks give its quantiles, and the trees have a say in their centre.
namespace pampero::wind {

/// The levels of the networks' quantiles.
inline constexpr std::array kNetworkLevels{0.005, 0.025, 0.05, 0.1, 0.2,  0.3,   0.4,  0.5,
                                           0.6,   0.7,   0.8,  0.9, 0.95, 0.975, 0.995};

/// The power at one step. Its mean is missing where the run has no speed.
struct Estimate {
  double mean = kMissing;
  /// The quantiles at kNetworkLevels, less the mean.
  std::array<double, kNetworkLevels.size()> offsets{};

  /// From the 10% quantile to the 90% one.
  [[nodiscard]] double spread() const { return offsets[11] - offsets[3]; }
};

struct Learners {
  FeatureOptions features;
  /// The features that the history had enough of, by their place.
  std::vector<std::uint32_t> inputs;
  learn::Forest forest;
  std::vector<learn::Network> networks;
  /// How much of the swings from one hour to the next is kept. Weather models get their timing
  /// wrong, so it is mostly below 1.
  double detail = 1;

  [[nodiscard]] bool empty() const { return networks.empty(); }

  /// One for each step of the run.
  [[nodiscard]] std::vector<Estimate> estimate(const Weather& weather) const;

  /// Whether the run lacks a quantity, such as the direction, that the learners were fitted on.
  [[nodiscard]] bool lacks_input(const Weather& weather) const;
};

struct LearnerOptions {
  bool neighbours = false;
  std::size_t folds = 8;
  /// The rest are for each fold.
  int trees = 60;
  std::vector<std::size_t> hidden_units{96, 32};
  int epochs = 12;
};

struct LearnersFit {
  Learners learners;
  /// For each run, the estimates of the learners that did not see it.
  std::vector<std::vector<Estimate>> out_of_fold;
};

/// Deals the runs, which are in order, to the folds in blocks of some days, and keeps the learners
/// of every fold. The learners are empty if a fold would have nothing to learn from.
[[nodiscard]] LearnersFit fit_learners(std::span<const Weather* const> runs,
                                       const Readings& readings, const LearnerOptions& options);

}  // namespace pampero::wind
