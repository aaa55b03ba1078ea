#include "core/distribution.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <tuple>

#include "core/error.h"
#include "core/wide.h"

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

PAMPERO_WIDE void widen_about(double median, std::span<double> quantiles, const double* scores,
                              double deviation) {
  for (std::size_t i = 0; i < quantiles.size(); ++i) {
    const double away = quantiles[i] - median;
    const double noise = scores[i] * deviation;
    quantiles[i] = median + std::copysign(std::sqrt(away * away + noise * noise), noise);
  }
}

/// One end of each of the intervals that are tried. Trying a few positions only keeps the interval
/// from fitting the noise of a finite sample. All lie in the two outermost pieces of a
/// distribution.
struct IntervalEnds {
  static constexpr std::size_t kTried = 11;
  using Values = std::array<double, 16>;  ///< A whole number of vectors.

  explicit IntervalEnds(double above_lower_end) {
    constexpr double kOutermost = 0.001;
    for (std::size_t i = 0; i < along.size(); ++i) {
      const double share = static_cast<double>(std::min(i, kTried - 1)) / (kTried - 1);
      const LevelPlace place =
          place_of(std::lerp(kOutermost, 1 - kIntervalMass - kOutermost, share) + above_lower_end);
      if (i == 0) first = place.below;
      require(place.below - first < 2, "the intervals' ends lie in two pieces");
      in_second[i] = static_cast<double>(place.below - first);
      along[i] = place.along;
    }
  }

  [[nodiscard]] Values values_in(const Quantiles& quantiles, double least, double most) const {
    const auto [a, b, c] = std::array{quantiles[first], quantiles[first + 1], quantiles[first + 2]};
    Values values;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double value = in_second[i] > 0 ? b + (c - b) * along[i] : a + (b - a) * along[i];
      values[i] = std::min(std::max(value, least), most);
    }
    return values;
  }

  std::size_t first = 0;
  Values in_second{};
  Values along{};
};

PAMPERO_WIDE std::pair<double, double> shortest_interval(const Quantiles& quantiles,
                                                         const IntervalEnds& lower_ends,
                                                         const IntervalEnds& upper_ends,
                                                         double least, double most) {
  const auto lower = lower_ends.values_in(quantiles, least, most);
  const auto upper = upper_ends.values_in(quantiles, least, most);
  std::size_t shortest = 0;
  double least_width = kInfinity;
  for (std::size_t i = 0; i < IntervalEnds::kTried; ++i) {
    const double width = upper[i] - lower[i];
    shortest = width < least_width ? i : shortest;
    least_width = std::min(least_width, width);
  }
  return {lower[shortest], upper[shortest]};
}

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
  for (double& value : result.quantiles) value = std::min(std::max(value, least), most);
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

void add_normal_error(std::span<double> quantiles, std::span<const double> scores,
                      double deviation) {
  const std::size_t count = quantiles.size();
  require(count == scores.size(), "each quantile needs a score");
  if (count == 0) return;
  widen_about((quantiles[count / 2] + quantiles[(count - 1) / 2]) / 2, quantiles, scores.data(),
              deviation);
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
  Prediction result;
  cut(distribution, least, most, result);
  return result;
}

void Cutter::cut(const Distribution& distribution, double least, double most,
                 Prediction& result) const {
  result.mean = std::clamp(distribution.mean, least, most);
  if (!distribution.has_spread()) {
    result = {result.mean};
    return;
  }
  const auto at = [&](const LevelPlace& place) {
    return std::min(std::max(place.value_in(distribution.quantiles.data()), least), most);
  };
  static const IntervalEnds lower(0);
  static const IntervalEnds upper(kIntervalMass);
  std::tie(result.lower, result.upper) =
      shortest_interval(distribution.quantiles, lower, upper, least, most);
  result.quantiles.resize(places_.size());
  std::ranges::transform(places_, result.quantiles.begin(), at);
}

}  // namespace pampero
