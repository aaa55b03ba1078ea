#pragma once

#include <map>
#include <span>

#include "core/missing.h"
#include "core/time.h"

namespace pampero::scores {

/// The losses of two forecasts on their common pairs of one issue time: squared errors over a
/// count, or costs over the energy made.
struct PairedLosses {
  double weight = 0;
  double first = 0;
  double second = 0;
};

/// How a score follows from the sums.
enum class LossScore { kMean, kRootMean };

struct BootstrapOptions {
  /// Issue times in a row that are drawn together. Errors further apart than this are taken to
  /// be independent.
  std::size_t block_length = 1;
  int resamples = 2000;
  double confidence = 0.95;
};

struct LossComparison {
  double weight = 0;
  double first = kMissing;
  double second = kMissing;
  /// Of second - first. Missing with fewer than kLeastBlocks blocks, which can support none.
  double lower = kMissing;
  double upper = kMissing;
};

inline constexpr std::size_t kLeastBlocks = 5;

/// A circular block bootstrap (Politis and Romano) with a percentile interval and a fixed seed.
/// `series` is in order of time.
[[nodiscard]] LossComparison compare_losses(std::span<const PairedLosses> series, LossScore score,
                                            const BootstrapOptions& options);

/// Gathers two forecasts' losses by issue time, and chooses the bootstrap's blocks.
class Duel {
 public:
  void add(Time issue_time, Time valid_time, const PairedLosses& losses);

  [[nodiscard]] bool empty() const { return by_issue_.empty(); }
  [[nodiscard]] std::int64_t pairs() const { return pairs_; }
  /// The issue times that are kept together. The duel must not be empty.
  [[nodiscard]] Duration block() const;
  [[nodiscard]] LossComparison judge(LossScore score) const;

 private:
  [[nodiscard]] Duration span() const;

  std::map<Time, PairedLosses> by_issue_;
  Duration longest_lead_{0};
  std::int64_t pairs_ = 0;
};

}  // namespace pampero::scores
