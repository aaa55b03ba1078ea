#include "learn/neighbours.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.h"
#include "core/prediction.h"

namespace pampero::learn {
namespace {

/// One key of all the cases, as ranks in [0, 1], with knots spread evenly over them.
struct RankedKey {
  std::vector<double> ranks;
  std::vector<double> knots;
  std::vector<double> knot_ranks;
};

RankedKey rank_key(std::span<const Neighbour> cases, double Neighbour::* key, std::size_t knots) {
  std::vector<double> sorted;
  for (const auto& one : cases) sorted.push_back(one.*key);
  std::ranges::sort(sorted);
  const auto rank = [&](double value) {
    const auto ties = std::ranges::equal_range(sorted, value);
    return static_cast<double>((ties.begin() - sorted.begin()) + (ties.end() - sorted.begin())) /
           static_cast<double>(2 * sorted.size());
  };
  RankedKey ranked;
  for (const auto& one : cases) ranked.ranks.push_back(rank(one.*key));
  for (std::size_t i = 0; i < knots; ++i) {
    const double knot = sorted[(2 * i + 1) * sorted.size() / (2 * knots)];
    if (!ranked.knots.empty() && knot == ranked.knots.back()) continue;
    ranked.knots.push_back(knot);
    ranked.knot_ranks.push_back(rank(knot));
  }
  return ranked;
}

/// The two knots around `key`, each with its weight.
std::array<std::pair<std::size_t, double>, 2> bracket(std::span<const double> knots, double key) {
  if (is_missing(key)) key = knots[knots.size() / 2];
  const std::size_t above = std::ranges::upper_bound(knots, key) - knots.begin();
  if (above == 0) return {{{0, 1}, {0, 0}}};
  if (above == knots.size()) return {{{above - 1, 1}, {0, 0}}};
  const double share = (key - knots[above - 1]) / (knots[above] - knots[above - 1]);
  return {{{above - 1, 1 - share}, {above, share}}};
}

}  // namespace

Quantiles NeighbourQuantiles::at(double key, double second_key) const {
  require(!empty(), "quantiles need past cases");
  Quantiles quantiles{};
  for (const auto& [first, first_weight] : bracket(knots, key)) {
    for (const auto& [second, second_weight] : bracket(second_knots, second_key)) {
      const float* cell = &values[(first * second_knots.size() + second) * kLevels.size()];
      for (std::size_t i = 0; i < kLevels.size(); ++i) {
        quantiles[i] += first_weight * second_weight * cell[i];
      }
    }
  }
  return quantiles;
}

NeighbourQuantiles fit_neighbour_quantiles(std::vector<Neighbour> cases,
                                           const NeighbourOptions& options) {
  std::erase_if(cases, [](const Neighbour& one) {
    return !std::isfinite(one.key + one.outcome + one.second_key);
  });
  if (cases.empty()) return {};
  const auto first = rank_key(cases, &Neighbour::key, options.knots);
  const auto second = rank_key(cases, &Neighbour::second_key, options.second_knots);
  // Distances count in knots, so a key with more knots is followed more closely.
  const auto first_scale = static_cast<double>(options.knots);
  const auto second_scale = static_cast<double>(options.second_knots);
  const std::size_t wanted = std::clamp<std::size_t>(options.neighbours, 1, cases.size());

  NeighbourQuantiles table{.knots = first.knots, .second_knots = second.knots};
  std::vector<double> distances(cases.size());
  for (const double first_rank : first.knot_ranks) {
    for (const double second_rank : second.knot_ranks) {
      for (std::size_t i = 0; i < cases.size(); ++i) {
        const double along = (first.ranks[i] - first_rank) * first_scale;
        const double across = (second.ranks[i] - second_rank) * second_scale;
        distances[i] = along * along + across * across;
      }
      auto nearest = distances;
      std::ranges::nth_element(nearest, nearest.begin() + static_cast<std::ptrdiff_t>(wanted - 1));
      std::vector<double> outcomes;
      for (std::size_t i = 0; i < cases.size(); ++i) {
        if (distances[i] <= nearest[wanted - 1]) outcomes.push_back(cases[i].outcome);
      }
      std::ranges::sort(outcomes);
      for (const double level : kLevels) {
        table.values.push_back(static_cast<float>(sorted_quantile(outcomes, level)));
      }
    }
  }
  return table;
}

}  // namespace pampero::learn
