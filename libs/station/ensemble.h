#pragma once

#include <span>
#include <vector>

#include "learn/forest.h"
#include "learn/network.h"
#include "station/outlook.h"
#include "station/regression.h"
#include "station/series.h"

namespace pampero::station {

/// The `auto` forecast from a meter: networks, boosted trees and a regression that predict the
/// change in the index, for every lead and for a few sites at once, each of which they know by its
/// number.
struct Ensemble {
  std::size_t sites = 0;
  std::vector<std::uint32_t> columns;  ///< The features that it uses.
  /// Each has not seen one fold of the days. They give the mean and the quantiles.
  std::vector<learn::Network> networks;
  /// These two give what fading persistence misses, and have a say in the mean.
  learn::Forest forest;
  Regression regression;
  /// The weight of the learners against fading persistence, from 0 to 1, by the held-out days. It
  /// is what keeps a short history from doing harm.
  double trust = 1;
  /// What each quantile must move, in widths of the central 80%, to hold on the held-out days.
  std::array<double, kLevels.size()> corrections{};

  /// `site` is none for one that had no part in the fit. `origin` needs a reading in its lookback.
  [[nodiscard]] std::vector<Distribution> predict(const Series& series,
                                                  std::optional<std::size_t> site,
                                                  std::size_t origin,
                                                  std::span<const std::size_t> targets) const;
};

struct EnsembleOptions {
  std::size_t most_examples = 240'000;
  std::size_t networks = 4;
  /// How often a network meets each reading, as the target of one example or another.
  double passes = 50;
};

/// RMSEs on the held-out days, over all leads and sites, as shares of the peak.
struct EnsembleFit {
  Ensemble model;
  std::size_t examples = 0;
  double rmse = 0;  ///< Of one network: the whole ensemble does a little better.
  double persistence_rmse = 0;
};

/// The sites share one step. Nothing is returned for under 200 readings, or under 4 days of them.
[[nodiscard]] std::optional<EnsembleFit> fit_ensemble(std::span<const Series> sites,
                                                      std::size_t leads,
                                                      const EnsembleOptions& options = {});

}  // namespace pampero::station
