#include "nowcast/calibration.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "learn/normal_equations.h"

namespace pampero::nowcast {
namespace {

double total(std::span<const double> weights) {
  return std::reduce(weights.begin(), weights.end());
}

}  // namespace

std::vector<double> ridge(const LeadRecord& record, std::span<const float> centre,
                          std::span<const float> firmness) {
  const std::size_t terms = centre.size();
  learn::NormalEquations equations(terms);
  for (std::size_t i = 0; i < terms; ++i) {
    const double* row = &record.products[i * (terms + 1)];
    std::copy_n(row, terms, &equations.gram[i * terms]);
    equations.gram[i * terms + i] += firmness[i];
    equations.moments[i] = row[terms] + double{firmness[i]} * centre[i];
  }
  return equations.solve();
}

Belief mix(const Belief& from, const Belief& to, double share) {
  return {static_cast<float>(from.mean + (to.mean - from.mean) * share),
          mix_each(from.quantiles, to.quantiles, share)};
}

bool is_learned_lead(int steps) {
  static constexpr std::array kSteps{1, 2, 3, 4, 6, 9, 12, 18, 24, 30, 45, 60, 120, 240};
  return std::ranges::binary_search(kSteps, steps);
}

double cloud_reflectance(const Calibration& calibration) {
  // The default holds until thick cloud has covered a twentieth of a scan or so. The bounds keep
  // a week of thin cloud, or of storm tops, from moving the whole scale.
  constexpr double kDefault = 0.9;
  const double scans = total(calibration.brightness);
  if (scans <= 0) return kDefault;
  const double seen = std::clamp(kBrightnessBins.quantile(calibration.brightness, 0.999), 0.8, 1.0);
  return std::lerp(kDefault, seen, scans / (scans + 0.05));
}

Belief climatology(const Calibration& calibration) {
  // One day's weather is no climate: the default counts for as many scans as a day has.
  constexpr double kDefaultScans = 60;
  constexpr int kParts = 100;
  std::vector<double> weights = calibration.cloud_index;
  kCloudIndexBins.add(weights, 0.001, kDefaultScans / 3);
  for (int part = 0; part < kParts; ++part) {
    kCloudIndexBins.add(weights, 0.9 * (part + 0.5) / kParts, kDefaultScans * 2 / 3 / kParts);
  }
  Belief belief;
  const double scans = total(weights);
  for (int bin = 0; bin < kCloudIndexBins.count; ++bin) {
    belief.mean += static_cast<float>(kCloudIndexBins.centre(bin) * weights[bin] / scans);
  }
  std::ranges::transform(kLevels, belief.quantiles.begin(),
                         [&](double level) { return kCloudIndexBins.quantile(weights, level); });
  return belief;
}

BlendTable fitted_blend(const Calibration& calibration, Duration step) {
  constexpr double kLeastScans = 24;
  // Only enough to keep the published weights where the scans had no cloud to learn from.
  constexpr std::array kFirmness{1e-3F, 1e-3F};
  BlendTable table;
  for (const auto& [steps, record] : calibration.leads) {
    if (!record.has_products(2) || record.scans < kLeastScans) continue;
    const BlendWeights published = blend_weights(published_blend(), steps * step);
    const std::array centre{static_cast<float>(published.moved),
                            static_cast<float>(published.smoothed)};
    const auto fitted = ridge(record, centre, kFirmness);
    table[steps * step] = {fitted[0], fitted[1]};
  }
  const Duration longest = table.empty() ? Duration{0} : table.rbegin()->first;
  table.insert(published_blend().upper_bound(longest), published_blend().end());
  return table;
}

}  // namespace pampero::nowcast
