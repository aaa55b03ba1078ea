#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

#include "core/missing.h"
#include "core/prediction.h"

namespace pampero {

/// The levels at which every distribution is held, whatever quantiles the user asks for.
inline constexpr std::array kLevels{0.005, 0.025, 0.05, 0.1, 0.2,  0.3,   0.4,  0.5,
                                    0.6,   0.7,   0.8,  0.9, 0.95, 0.975, 0.995};
using Quantiles = std::array<double, kLevels.size()>;

/// Where each level lies in a standard normal distribution.
[[nodiscard]] const Quantiles& level_scores();
/// The probability that each level stands for: that which is nearer to it than to another.
[[nodiscard]] const Quantiles& level_masses();
/// The mean that quantiles alone give.
[[nodiscard]] double mean_of(const Quantiles& quantiles);

inline constexpr Quantiles kNoQuantiles = [] {
  Quantiles none{};
  none.fill(kMissing);
  return none;
}();

/// A forecast of one number. Between its quantiles, and beyond them, it is linear in the normal
/// score. One from a method with no distribution has only its mean.
struct Distribution {
  double mean = kMissing;
  Quantiles quantiles = kNoQuantiles;

  /// All the probability on one value.
  [[nodiscard]] static Distribution certain(double value);
  /// Of equally likely draws.
  [[nodiscard]] static Distribution of_draws(std::vector<double> draws);
  /// From two or more quantiles at other ascending levels.
  [[nodiscard]] static Distribution through(double mean, std::span<const double> levels,
                                            std::span<const double> values);

  [[nodiscard]] bool has_spread() const { return !is_missing(quantiles.front()); }
  [[nodiscard]] double median() const { return quantiles[7]; }
  /// The ends of the central 80%.
  [[nodiscard]] double low() const { return quantiles[3]; }
  [[nodiscard]] double high() const { return quantiles[11]; }
  [[nodiscard]] double width() const { return high() - low(); }
  [[nodiscard]] double deviation() const;

  [[nodiscard]] double at_score(double score) const;
  [[nodiscard]] double at_level(double level) const;
  /// The least and the greatest score at which the distribution has that value. They differ where
  /// the value has a mass of its own, as zero has, and may be infinite.
  [[nodiscard]] std::pair<double, double> scores_of(double value) const;
  /// The share of the probability below a value, with half of any mass that it has of its own.
  [[nodiscard]] double level_of(double value) const;

  [[nodiscard]] Distribution shifted(double by) const;
  [[nodiscard]] Distribution times(double factor) const;
  /// With its quantiles in order, and all of it between the bounds.
  [[nodiscard]] Distribution within(double least, double most) const;
};

/// The distribution that is `other` with that probability, and otherwise `one`.
[[nodiscard]] Distribution mixture(const Distribution& one, const Distribution& other,
                                   double probability);

/// Widens quantiles about their median by an independent normal error, as variances add. `scores`
/// are where their levels lie in a standard normal distribution.
void add_normal_error(std::span<double> quantiles, std::span<const double> scores,
                      double deviation);

/// A level's place among others: between two of them, or beyond the outermost two.
struct LevelPlace {
  std::size_t below = 0;
  double along = 0;

  /// From the quantiles at those others.
  [[nodiscard]] double value_in(const double* values) const {
    return values[below] + (values[below + 1] - values[below]) * along;
  }
};

/// Distribution::through, for many sets of quantiles at the same levels.
class Relevelling {
 public:
  explicit Relevelling(std::span<const double> levels);

  [[nodiscard]] Distribution operator()(double mean, std::span<const double> values) const;

 private:
  std::size_t count_;
  std::array<LevelPlace, kLevels.size()> places_;
};

/// Cuts the quantiles that a user asked for, and the shortest interval, from distributions.
class Cutter {
 public:
  explicit Cutter(std::span<const double> levels);

  /// No value is put below `least` or above `most`.
  [[nodiscard]] Prediction cut(const Distribution& distribution, double least, double most) const;
  /// The same into a prediction whose room is used again.
  void cut(const Distribution& distribution, double least, double most, Prediction& result) const;

 private:
  std::vector<LevelPlace> places_;
};

}  // namespace pampero
