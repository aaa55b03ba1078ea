#include "core/distribution.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>

#include "core/error.h"

namespace pampero {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The first of the two ascending `xs` between which, or beyond which, `x` lies.
std::size_t piece_of(std::span<const double> xs, double x) {
  return std::upper_bound(xs.begin() + 1, xs.end() - 1, x) - xs.begin() - 1;
}

/// The polyline at `x`, with its end pieces carried on.
double extend(std::span<const double> xs, std::span<const double> ys, double x) {
  const std::size_t i = piece_of(xs, x);
  return ys[i] + (ys[i + 1] - ys[i]) * (x - xs[i]) / (xs[i + 1] - xs[i]);
}

LevelPlace place_among(std::span<const double> scores, double score) {
  const std::size_t below = piece_of(scores, score);
  return {below, (score - scores[below]) / (scores[below + 1] - scores[below])};
}

LevelPlace place_of(double level) { return place_among(level_scores(), normal_quantile(level)); }

double raw_deviation(const Quantiles& quantiles) {
  const double mean = mean_of(quantiles);
  double squares = 0;
  for (std::size_t i = 0; i < quantiles.size(); ++i) {
    squares += level_masses()[i] * (quantiles[i] - mean) * (quantiles[i] - mean);
  }
  return std::sqrt(squares);
}

}  // namespace

const Quantiles& level_scores() {
  static const Quantiles scores = [] {
    Quantiles all{};
    std::ranges::transform(kLevels, all.begin(), normal_quantile);
    return all;
  }();
  return scores;
}

const Quantiles& level_masses() {
  static constexpr Quantiles kMasses = [] {
    Quantiles masses{};
    for (std::size_t i = 0; i < masses.size(); ++i) {
      const double from = i == 0 ? 0 : std::midpoint(kLevels[i - 1], kLevels[i]);
      masses[i] = (i + 1 == masses.size() ? 1 : std::midpoint(kLevels[i], kLevels[i + 1])) - from;
    }
    return masses;
  }();
  return kMasses;
}

double mean_of(const Quantiles& quantiles) {
  return std::inner_product(quantiles.begin(), quantiles.end(), level_masses().begin(), 0.0);
}

Distribution Distribution::certain(double value) {
  Distribution result{.mean = value};
  result.quantiles.fill(value);
  return result;
}

Distribution Distribution::of_draws(std::vector<double> draws) {
  if (draws.empty()) return {};
  std::ranges::sort(draws);
  Distribution result{std::reduce(draws.begin(), draws.end()) / static_cast<double>(draws.size())};
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    result.quantiles[i] = sorted_quantile(draws, kLevels[i]);
  }
  return result;
}

Distribution Distribution::through(double mean, std::span<const double> levels,
                                   std::span<const double> values) {
  // Callers pass the same levels for step after step.
  thread_local std::vector<double> last_levels;
  thread_local std::optional<Relevelling> relevelling;
  if (!relevelling || !std::ranges::equal(levels, last_levels)) {
    relevelling = Relevelling(levels);
    last_levels.assign(levels.begin(), levels.end());
  }
  return (*relevelling)(mean, values);
}

double Distribution::deviation() const {
  static const double of_standard_normal = raw_deviation(level_scores());
  return raw_deviation(quantiles) / of_standard_normal;
}

double Distribution::at_score(double score) const {
  return extend(level_scores(), quantiles, score);
}

double Distribution::at_level(double level) const { return at_score(normal_quantile(level)); }

std::pair<double, double> Distribution::scores_of(double value) const {
  const Quantiles& scores = level_scores();
  const auto [from, to] = std::ranges::equal_range(quantiles, value);
  if (to - from > 1) {
    return {from == quantiles.begin() ? -kInfinity : scores[from - quantiles.begin()],
            to == quantiles.end() ? kInfinity : scores[to - quantiles.begin() - 1]};
  }
  const double score = extend(quantiles, scores, value);
  return {score, score};
}

double Distribution::level_of(double value) const {
  const auto [least, most] = scores_of(value);
  return std::midpoint(normal_level(least), normal_level(most));
}

Distribution Distribution::shifted(double by) const {
  Distribution result{mean + by, quantiles};
  for (double& value : result.quantiles) value += by;
  return result;
}

Distribution Distribution::times(double factor) const {
  Distribution result{mean * factor, quantiles};
  for (double& value : result.quantiles) value *= factor;
  return result;
}

Distribution Distribution::within(double least, double most) const {
  Distribution result{std::clamp(mean, least, most), quantiles};
  if (!has_spread()) return result;
  for (double& value : result.quantiles) value = std::clamp(value, least, most);
  if (!std::ranges::is_sorted(result.quantiles)) std::ranges::sort(result.quantiles);
  return result;
}

Distribution mixture(const Distribution& one, const Distribution& other, double probability) {
  Distribution mixed{.mean = std::lerp(one.mean, other.mean, probability)};
  if (!one.has_spread() || !other.has_spread()) return mixed;
  // Each part's quantiles are the corners of the mixture's distribution function.
  std::vector<double> corners(one.quantiles.begin(), one.quantiles.end());
  corners.insert(corners.end(), other.quantiles.begin(), other.quantiles.end());
  std::ranges::sort(corners);
  corners.erase(std::ranges::unique(corners).begin(), corners.end());
  std::vector<double> levels;
  std::vector<double> values;
  for (const double corner : corners) {
    const auto first = one.scores_of(corner);
    const auto second = other.scores_of(corner);
    levels.push_back(std::lerp(normal_level(first.first), normal_level(second.first), probability));
    levels.push_back(
        std::lerp(normal_level(first.second), normal_level(second.second), probability));
    values.insert(values.end(), 2, corner);
  }
  for (std::size_t i = 0; i < kLevels.size(); ++i) {
    mixed.quantiles[i] = interpolate(levels, values, kLevels[i]);
  }
  return mixed;
}

Relevelling::Relevelling(std::span<const double> levels) : count_(levels.size()) {
  require(count_ >= 2, "a spread needs two quantiles");
  std::vector<double> scores(count_);
  std::ranges::transform(levels, scores.begin(), normal_quantile);
  std::ranges::transform(level_scores(), places_.begin(),
                         [&](double score) { return place_among(scores, score); });
}

Distribution Relevelling::operator()(double mean, std::span<const double> values) const {
  require(values.size() == count_, "each level needs a quantile");
  Distribution result{.mean = mean};
  std::ranges::transform(places_, result.quantiles.begin(),
                         [&](const LevelPlace& place) { return place.value_in(values.data()); });
  return result;
}

Cutter::Cutter(std::span<const double> levels) {
  places_.reserve(levels.size());
  for (const double level : levels) places_.push_back(place_of(level));
}

Prediction Cutter::cut(const Distribution& distribution, double least, double most) const {
  Prediction result{.mean = std::clamp(distribution.mean, least, most)};
  if (!distribution.has_spread()) return result;
  const auto at = [&](const LevelPlace& place) {
    return std::min(std::max(place.value_in(distribution.quantiles.data()), least), most);
  };
  // Trying a few positions only keeps the interval from fitting the noise of a finite sample.
  static const auto intervals = [] {
    constexpr double kOutermost = 0.001;
    std::array<std::pair<LevelPlace, LevelPlace>, 11> all{};
    for (std::size_t i = 0; i < all.size(); ++i) {
      const double below = std::lerp(kOutermost, 1 - kIntervalMass - kOutermost, i / 10.0);
      all[i] = {place_of(below), place_of(below + kIntervalMass)};
    }
    return all;
  }();
  for (const auto& [from, to] : intervals) {
    if (at(to) - at(from) >= result.upper - result.lower) continue;
    result.lower = at(from);
    result.upper = at(to);
  }
  result.quantiles.resize(places_.size());
  std::ranges::transform(places_, result.quantiles.begin(), at);
  return result;
}

}  // namespace pampero
