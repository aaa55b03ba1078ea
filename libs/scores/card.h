#pragma once

#include <array>
#include <map>

#include "core/time.h"
#include "scores/sums.h"

namespace pampero::scores {

/// All that is kept of the pairs of one site, variable and method.
struct Card {
  /// The cosine of the zenith angle and the clearness are cut into tenths.
  static constexpr int kSkyBins = 10;
  /// Errors over the scale, in bins this wide, centred on -1 ... 1. The outer bins are open.
  static constexpr double kErrorBinWidth = 0.05;
  static constexpr int kErrorBins = 41;

  std::map<Duration, Sums> by_lead;
  std::array<ErrorSums, kSkyBins> by_cos_zenith{};
  std::array<ErrorSums, kSkyBins> by_clearness{};
  std::array<double, kErrorBins> error_histogram{};

  void add(Duration lead, const Pair& pair, double weight = 1);
  void merge(const Card& other);

  [[nodiscard]] Sums all_leads() const;
};

}  // namespace pampero::scores
