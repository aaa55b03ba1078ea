#include "wind/neighbours.h"

#include <algorithm>
#include <cmath>

namespace pampero::wind {
namespace {

constexpr double kLeastSharedRuns = 0.8;
constexpr double kLeastCorrelation = 0.3;
constexpr double kRepeatCorrelation = 0.9995;

/// Of the speeds in the runs that both have; zero if the second lacks too many.
double speed_correlation(std::span<const Run> own, std::span<const Run> others) {
  double shared = 0;
  double count = 0;
  double x = 0;
  double y = 0;
  double xx = 0;
  double yy = 0;
  double xy = 0;
  for (const Run& run : own) {
    const Run* other = matching_run(run, others);
    if (other == nullptr) continue;
    ++shared;
    for (std::size_t i = 0; i < run.size(); ++i) {
      if (is_missing(run.speed[i] + other->speed[i])) continue;
      ++count;
      x += run.speed[i];
      y += other->speed[i];
      xx += run.speed[i] * run.speed[i];
      yy += other->speed[i] * other->speed[i];
      xy += run.speed[i] * other->speed[i];
    }
  }
  const double variances = (count * xx - x * x) * (count * yy - y * y);
  if (shared < kLeastSharedRuns * own.size() || variances <= 0) return 0;
  return (count * xy - x * y) / std::sqrt(variances);
}

}  // namespace

const Run* matching_run(const Run& own, std::span<const Run> others) {
  const auto found = std::ranges::lower_bound(others, own.issue_time, {}, &Run::issue_time);
  const bool matches =
      found != others.end() && found->issue_time == own.issue_time && found->size() >= own.size();
  return matches ? &*found : nullptr;
}

std::vector<std::size_t> choose_neighbours(std::span<const Run> own,
                                           std::span<const std::vector<Run>> candidates,
                                           std::size_t most) {
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const double correlation = speed_correlation(own, candidates[i]);
    if (correlation >= kLeastCorrelation && correlation < kRepeatCorrelation) {
      ranked.emplace_back(-correlation, i);
    }
  }
  std::ranges::sort(ranked);
  std::vector<std::size_t> chosen;
  for (const auto& entry : ranked) {
    const auto repeats = [&](std::size_t earlier) {
      return speed_correlation(candidates[earlier], candidates[entry.second]) >= kRepeatCorrelation;
    };
    if (chosen.size() < most && std::ranges::none_of(chosen, repeats))
      chosen.push_back(entry.second);
  }
  return chosen;
}

}  // namespace pampero::wind
