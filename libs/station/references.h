#pragma once

#include <vector>

#include "station/series.h"

namespace pampero::station {

/// The mean of the newest `count` indices at `origin`, or of as many as there are; missing with
/// none. With a count of 1 it is persistence.
[[nodiscard]] double mean_index(const Series& series, std::size_t origin, std::size_t count = 1);

/// What the simple forecasts learn from a site's history, for each lead from one step on.
struct References {
  double mean = kMissing;  ///< Of the index.
  std::vector<double> correlations;
  std::vector<std::uint32_t> best_counts;

  /// The mean of the last n indices, with the n from 1 to 6 that had the least RMSE at that lead.
  [[nodiscard]] double smart_persistence(const Series& series, std::size_t origin,
                                         std::size_t target) const;

  /// Yang's (2019) blend of climatology and persistence: γ index + (1 - γ) mean, with γ the
  /// autocorrelation at that lead. An index counts with the sun more than 5° up; a missing one
  /// becomes the mean.
  [[nodiscard]] double cliper(const Series& series, std::size_t origin, std::size_t target) const;
};

/// Nothing is returned for fewer than 24 indices. A lead with few pairs gets the usual correlation.
[[nodiscard]] std::optional<References> fit_references(const Series& series, std::size_t leads);

}  // namespace pampero::station
