#pragma once

#include <array>
#include <span>

#include "core/prediction.h"

/// The distribution of a sum of powers whose errors partly go together.
namespace pampero::portfolio_service {

inline constexpr std::array kCurveLevels{0.005, 0.025, 0.05, 0.1,   0.25, 0.5,
                                         0.75,  0.9,   0.95, 0.975, 0.995};

/// Quantiles at kCurveLevels.
using Curve = std::array<double, kCurveLevels.size()>;

/// From two or more quantiles: linear in the normal score, between them and beyond.
[[nodiscard]] Curve curve_through(std::span<const double> levels, std::span<const double> values,
                                  double capacity_mw);

[[nodiscard]] double deviation_of(const Curve& curve);

/// The sums that say how a set of members adds up.
struct Sum {
  double mean = 0;
  Curve stacked{};        ///< The members' quantiles added, as if they always erred together.
  double deviations = 0;  ///< Σσ.
  double variances = 0;   ///< Σσ².

  void add(double member_mean, const Curve& curve);
  void merge(const Sum& other);

  /// Of the sum, when any two members have this correlation.
  [[nodiscard]] double deviation(double correlation) const;

  /// The sum's distribution, given its deviation, which is held between those for no correlation
  /// and for full correlation. Its shape goes from that of `stacked` to a normal one as the
  /// members' errors cancel, just as the skew of a sum does.
  [[nodiscard]] Prediction distribution(double deviation, std::span<const double> levels) const;
};

}  // namespace pampero::portfolio_service
