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

template <std::size_t Size>
std::array<float, Size> mix_each(std::array<float, Size> from, const std::array<float, Size>& to,
                                 double share) {
  for (std::size_t i = 0; i < Size; ++i) from[i] += (to[i] - from[i]) * static_cast<float>(share);
  return from;
}

bool has_products(const LeadRecord& record, std::size_t terms) {
  return record.scans > 0 && record.products.size() == (terms + 1) * (terms + 1);
}

/// The weights that fit the record best, each held to its `centre` with its `firmness`.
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

/// The share by which these corrections would have changed the squared error.
double relative_loss(const LeadRecord& record, const TermWeights& change) {
  double loss = 0;
  for (int i = 0; i < kCalmMoved; ++i) {
    const double* row = &record.products[i * (kTermCount + 1)];
    loss += change[i] *
            (std::inner_product(row, row + kCalmMoved, change.begin(), 0.0) - 2 * row[kTermCount]);
  }
  return loss / (record.products.back() + 1e-5 * record.scans);
}

double best_pace(const Calibration& calibration, Duration step, double pixel_km) {
  constexpr double kFirmness = 0.1;
  std::pair<double, double> best{0, 1};
  for (int quarter_octaves = -8; quarter_octaves <= 8; ++quarter_octaves) {
    const double pace = std::exp2(quarter_octaves / 4.0);
    const double departure = std::pow(std::log(pace), 2);
    // Too much trust in old detail costs the long leads more than too little, so a slower pace has
    // to earn more before it is believed.
    const double toll = departure * (pace < 1 ? 0.2 : 0.03);
    double loss = kFirmness * departure;
    for (const auto& [steps, record] : calibration.leads) {
      if (!has_products(record, kTermCount)) continue;
      const Duration lead = steps * step;
      loss += (relative_loss(record, change_of_pace(lead, pixel_km, pace)) + toll) * record.scans /
              std::max(in_tens_of_minutes(lead), 1.0);
    }
    best = std::min(best, {loss, pace});
  }
  return best.second;
}

/// A logistic distribution whose mean absolute value is 1.
Lessons::Shapes default_shapes() {
  Quantiles logistic{};
  std::ranges::transform(kLevels, logistic.begin(),
                         [](double level) { return std::log(level / (1 - level)) / std::log(4); });
  Lessons::Shapes shapes{};
  shapes.fill(logistic);
  // Cloud may form in a calm sky, but the ground can hardly get darker.
  for (float& error : shapes[kCalmSky]) {
    error += std::pow(std::max(error - 1.1F, 0.0F), 2.0F);
  }
  return shapes;
}

/// A lead with few errors of its own leans on the lead before it and on the default.
Lessons::Shapes learned_shapes(const LeadRecord& record, Duration lead,
                               const Lessons::Shapes& shorter) {
  Lessons::Shapes shapes = default_shapes();
  for (int regime = 0; regime < kRegimes; ++regime) {
    shapes[regime] = mix_each(shapes[regime], shorter[regime], 0.7);
    const auto errors =
        std::span(record.errors).subspan(regime * kErrorBins.count, kErrorBins.count);
    const double scans = total(errors);
    if (scans <= 0) continue;
    Quantiles seen{};
    std::ranges::transform(kLevels, seen.begin(),
                           [&](double level) { return kErrorBins.quantile(errors, level); });
    // Under a calm sky all pixels err together, with the sun, so a scan says less.
    const double doubt = (regime == kCalmSky ? 1.2 : 0.4) * std::max(in_tens_of_minutes(lead), 1.0);
    shapes[regime] = mix_each(shapes[regime], seen, scans / (scans + doubt));
  }
  return shapes;
}

}  // namespace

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
    if (!has_products(record, 2) || record.scans < kLeastScans) continue;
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

Lessons::Lessons(const Calibration& calibration, Duration step, double pixel_km)
    : pixel_km_(pixel_km), pace_(best_pace(calibration, step, pixel_km)) {
  Shapes shorter = default_shapes();
  const LeadRecord nothing;
  for (int steps = 1; steps <= 240; ++steps) {
    if (!is_learned_lead(steps)) continue;
    const auto found = calibration.leads.find(steps);
    const LeadRecord& record = found == calibration.leads.end() ? nothing : found->second;
    const Duration lead = steps * step;
    Knot& knot = knots_[lead];
    shorter = knot.shapes = learned_shapes(record, lead, shorter);
    if (!has_products(record, kTermCount)) continue;
    const TermWeights centre = change_of_pace(lead, pixel_km, pace_);
    std::ranges::transform(ridge(record, centre, stiffness(lead, record.scans)), centre,
                           knot.beyond_pace.begin(), std::minus());
  }
}

TermWeights Lessons::corrections(Duration lead) const {
  TermWeights sum = change_of_pace(lead, pixel_km_, pace_);
  std::ranges::transform(sum, between_knots(lead).beyond_pace, sum.begin(), std::plus());
  return sum;
}

Lessons::Shapes Lessons::shapes(Duration lead) const { return between_knots(lead).shapes; }

Lessons::Knot Lessons::between_knots(Duration lead) const {
  const auto after = knots_.lower_bound(lead);
  if (after == knots_.end()) return knots_.rbegin()->second;
  if (after == knots_.begin()) return after->second;
  auto [start, knot] = *std::prev(after);
  const double share = to_minutes(lead - start) / to_minutes(after->first - start);
  knot.beyond_pace = mix_each(knot.beyond_pace, after->second.beyond_pace, share);
  for (int regime = 0; regime < kRegimes; ++regime) {
    knot.shapes[regime] = mix_each(knot.shapes[regime], after->second.shapes[regime], share);
  }
  return knot;
}

}  // namespace pampero::nowcast
