#pragma once

#include <optional>
#include <vector>

#include "core/distribution.h"
#include "pampero/v1/forecast.pb.h"

namespace pampero::formats {

/// Fewer paths than this say too little of a distribution.
inline constexpr int kLeastPaths = 10;

/// The quantile function of one step of anyone's forecast. A step's `distribution` is read as the
/// forecast's own quantiles were cut from it. Without one, its quantiles serve, or else its paths:
/// nothing is known of their shape, so they are joined by straight lines, and the outer ones
/// carried on. No value is below zero, nor above the capacity or, where that is not known, the
/// interval.
class StepSpread {
 public:
  StepSpread(const v1::Forecast& run, const v1::Step& step);

  /// False for a step that has only a mean.
  [[nodiscard]] bool known() const { return values_.size() > 1; }
  /// Whether the level lies within those that the forecast states.
  [[nodiscard]] bool reaches(double level) const;
  /// `level` is in [0, 1]. The mean, if the spread is not known.
  [[nodiscard]] double at(double level) const;

 private:
  [[nodiscard]] double along_lines(double level) const;

  std::vector<double> levels_;
  std::vector<double> values_;
  std::optional<Distribution> distribution_;
  double mean_;
  double most_;
};

}  // namespace pampero::formats
