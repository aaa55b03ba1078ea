#include "scores/card.h"

#include <algorithm>
#include <cmath>

namespace pampero::scores {
namespace {

std::size_t bin_of(double position, int bins) {
  return static_cast<std::size_t>(std::clamp(position, 0.0, bins - 1.0));
}

}  // namespace

void Card::add(Duration lead, const Pair& pair, double weight) {
  by_lead[lead].add(pair, weight);
  if (!is_missing(pair.cos_zenith)) {
    by_cos_zenith[bin_of(pair.cos_zenith * kSkyBins, kSkyBins)].add(pair, weight);
  }
  if (!is_missing(pair.clearness)) {
    by_clearness[bin_of(pair.clearness * kSkyBins, kSkyBins)].add(pair, weight);
  }
  const double error = (pair.mean - pair.measured) / pair.scale;
  error_histogram[bin_of(error / kErrorBinWidth + kErrorBins / 2.0, kErrorBins)] += weight;
}

void Card::merge(const Card& other) {
  for (const auto& [lead, sums] : other.by_lead) by_lead[lead].merge(sums);
  for (int i = 0; i < kSkyBins; ++i) {
    by_cos_zenith[i].merge(other.by_cos_zenith[i]);
    by_clearness[i].merge(other.by_clearness[i]);
  }
  for (int i = 0; i < kErrorBins; ++i) error_histogram[i] += other.error_histogram[i];
}

Sums Card::all_leads() const {
  Sums all;
  for (const auto& [lead, sums] : by_lead) all.merge(sums);
  return all;
}

}  // namespace pampero::scores
