#include "wind/paths.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/distribution.h"
#include "core/random.h"
#include "learn/neighbours.h"

namespace pampero::wind {
namespace {

constexpr std::size_t kLeastScoredDays = 14;
/// The time in which the correlation of wind forecast errors typically falls to 1/e.
constexpr double kErrorMemoryHours = 5;

std::vector<double> signs_of_day(std::int64_t day) {
  Random random(Random(static_cast<std::uint64_t>(day)).next());
  std::vector<double> signs(kPathCount);
  for (double& sign : signs) sign = random.uniform() < 0.5 ? -1 : 1;
  return signs;
}

/// The paths' standard scores at one step, or none if too few days have one.
std::vector<double> project_days(std::span<const DayScores> days,
                                 std::span<const std::vector<double>> signs, std::size_t step) {
  std::vector<double> sums(kPathCount);
  std::size_t count = 0;
  double squares = 0;
  for (std::size_t d = 0; d < days.size(); ++d) {
    const double score = step < days[d].scores.size() ? days[d].scores[step] : kMissing;
    if (is_missing(score)) continue;
    ++count;
    squares += score * score;
    for (std::size_t path = 0; path < kPathCount; ++path) sums[path] += signs[d][path] * score;
  }
  if (count < kLeastScoredDays || squares == 0) return {};
  for (double& sum : sums) sum /= std::sqrt(squares);
  return sums;
}

std::vector<float> levels_by_rank(std::span<const double> scores) {
  static const auto by_rank = [] {
    std::array<float, kPathCount> all{};
    for (std::size_t i = 0; i < kPathCount; ++i) {
      all[i] = static_cast<float>(normal_quantile((i + 0.5) / kPathCount));
    }
    return all;
  }();
  std::vector<std::size_t> order(scores.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](auto path) { return scores[path]; });
  std::vector<float> levels(scores.size());
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    levels[order[rank]] = by_rank[rank];
  }
  return levels;
}

}  // namespace

DayScores score_day(Time issue_time, std::span<const Distribution> predictions,
                    std::span<const double> measured) {
  DayScores day{std::chrono::floor<std::chrono::days>(issue_time).time_since_epoch().count()};
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    const bool known = predictions[i].has_spread() && !is_missing(measured[i]);
    day.scores.push_back(static_cast<float>(
        known ? normal_quantile(std::clamp(predictions[i].level_of(measured[i]), 0.001, 0.999))
              : kMissing));
  }
  return day;
}

PathLevels path_levels(std::span<const DayScores> days, std::size_t steps, Duration step) {
  std::vector<std::vector<double>> signs;
  signs.reserve(days.size());
  for (const auto& day : days) signs.push_back(signs_of_day(day.day));
  // One seed for all farms: with nothing known, their errors are taken to go together.
  Random random(1);
  std::vector<double> scores(kPathCount);
  PathLevels levels;
  for (std::size_t i = 0; i < steps; ++i) {
    if (auto projected = project_days(days, signs, i); !projected.empty()) {
      scores = std::move(projected);
    } else {
      const double kept = i == 0 ? 0 : std::exp(-to_hours(step) / kErrorMemoryHours);
      for (double& score : scores)
        score = kept * score + std::sqrt(1 - kept * kept) * random.normal();
    }
    levels.push_back(levels_by_rank(scores));
  }
  return levels;
}

Paths make_paths(std::span<const Distribution> predictions, const PathLevels& levels,
                 Time issue_time) {
  const std::size_t turn =
      Random(static_cast<std::uint64_t>(to_seconds(issue_time))).index(kPathCount);
  Paths paths(predictions.size());
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    if (!predictions[i].has_spread()) continue;
    const auto& scores = levels.at(i);
    const Distribution& step = predictions[i];
    paths[i].resize(kPathCount);
    for (std::size_t path = 0; path < kPathCount; ++path) {
      paths[i][path] = std::clamp(step.at_score(scores[(path + turn) % kPathCount]),
                                  step.quantiles.front(), step.quantiles.back());
    }
  }
  return paths;
}

Distribution sum_over(std::span<const std::vector<double>> paths) {
  std::vector<double> sums(kPathCount);
  for (const auto& step : paths) std::ranges::transform(sums, step, sums.begin(), std::plus{});
  return Distribution::of_draws(std::move(sums));
}

RampProbabilities ramp_probabilities(const Paths& paths, std::size_t at, std::size_t window,
                                     double change) {
  std::vector<double> lowest;
  std::vector<double> highest;
  for (std::size_t i = at - std::min(at, window); i < at; ++i) {
    if (lowest.empty()) lowest = highest = paths[i];
    for (std::size_t path = 0; path < paths[i].size(); ++path) {
      lowest[path] = std::min(lowest[path], paths[i][path]);
      highest[path] = std::max(highest[path], paths[i][path]);
    }
  }
  if (lowest.empty() || paths[at].empty()) return {};
  double up = 0;
  double down = 0;
  for (std::size_t path = 0; path < kPathCount; ++path) {
    up += paths[at][path] - lowest[path] >= change ? 1 : 0;
    down += highest[path] - paths[at][path] >= change ? 1 : 0;
  }
  return {up / kPathCount, down / kPathCount};
}

}  // namespace pampero::wind
