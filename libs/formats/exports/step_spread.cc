#include "formats/exports/step_spread.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace pampero::formats {

StepSpread::StepSpread(const v1::Forecast& run, const v1::Step& step)
    : mean_(step.mean()),
      most_(run.capacity_mw() > 0 ? run.capacity_mw()
            : step.has_upper()    ? step.upper()
                                  : std::numeric_limits<double>::max()) {
  if (step.distribution_size() == std::ssize(kLevels)) {
    levels_.assign(kLevels.begin(), kLevels.end());
    values_.assign(step.distribution().begin(), step.distribution().end());
    std::ranges::copy(values_,
                      distribution_.emplace(Distribution{.mean = mean_}).quantiles.begin());
  } else if (step.quantiles_size() > 1 && step.quantiles_size() == run.quantile_levels_size()) {
    levels_.assign(run.quantile_levels().begin(), run.quantile_levels().end());
    values_.assign(step.quantiles().begin(), step.quantiles().end());
  } else if (step.paths_size() >= kLeastPaths) {
    values_.assign(step.paths().begin(), step.paths().end());
    for (int i = 0; i < step.paths_size(); ++i) levels_.push_back((i + 0.5) / step.paths_size());
  }
  // A vendor's quantiles may cross.
  std::ranges::sort(values_);
}

bool StepSpread::reaches(double level) const {
  constexpr double kRounding = 1e-9;
  return known() && levels_.front() - kRounding <= level && level <= levels_.back() + kRounding;
}

double StepSpread::along_lines(double level) const {
  const auto above = std::clamp<std::size_t>(
      std::ranges::upper_bound(levels_, level) - levels_.begin(), 1, levels_.size() - 1);
  const double gap = levels_[above] - levels_[above - 1];
  return std::lerp(values_[above - 1], values_[above],
                   gap > 0 ? (level - levels_[above - 1]) / gap : 0);
}

double StepSpread::at(double level) const {
  if (!known()) return mean_;
  // A distribution's tails have no end.
  constexpr double kLeastTail = 0.001;
  const double value = distribution_
                           ? distribution_->at_level(std::clamp(level, kLeastTail, 1 - kLeastTail))
                           : along_lines(level);
  return std::clamp(value, std::min(0.0, values_.front()), std::max(most_, values_.back()));
}

}  // namespace pampero::formats
