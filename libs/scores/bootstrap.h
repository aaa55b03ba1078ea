#pragma once

#include <span>

#include "core/missing.h"

namespace pampero::scores {

/// The squared errors of two forecasts on their common pairs of one issue time.
struct PairedErrors {
  double count = 0;
  double first_squared = 0;
  double second_squared = 0;
};

struct BootstrapOptions {
  /// Issue times in a row that are drawn together. Errors further apart than this are taken to
  /// be independent.
  std::size_t block_length = 1;
  int resamples = 2000;
  double confidence = 0.95;
};

struct RmseComparison {
  double count = 0;
  double first_rmse = kMissing;
  double second_rmse = kMissing;
  /// Of second - first. Missing with fewer than kLeastBlocks blocks, which can support none.
  double lower = kMissing;
  double upper = kMissing;
};

inline constexpr std::size_t kLeastBlocks = 5;

/// A circular block bootstrap (Politis and Romano) with a percentile interval and a fixed seed.
/// `series` is in order of time.
[[nodiscard]] RmseComparison compare_rmse(std::span<const PairedErrors> series,
                                          const BootstrapOptions& options);

}  // namespace pampero::scores
