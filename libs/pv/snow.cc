#include "pv/snow.h"

#include <algorithm>
#include <cmath>

namespace pampero::pv {

void SnowCover::advance(const SnowStep& step) {
  constexpr double kCoveringMm = kLeastSnowDepth / kSnowMetresPerMm;
  constexpr double kGtiPerDegree = 80;
  constexpr double kSlidePerHour = 0.197;
  const bool can_slide = step.temperature + step.gti / kGtiPerDegree > 0;
  const bool thaws = step.temperature > 0;
  water_mm_ += step.snowfall_mm;
  dusting_mm_ = thaws || (can_slide && step.snowfall_mm <= 0) ? 0 : dusting_mm_ + step.snowfall_mm;
  if (step.ground_depth_m < kLeastSnowDepth) {
    coverage_ = 0;
    // The ground's first centimetre is the panels' too.
    if (step.snowfall_mm <= 0) dusting_mm_ = 0;
  } else if (step.snowfall_mm > kCoveringMm * step.hours || dusting_mm_ > kCoveringMm) {
    coverage_ = 1;
    dusting_mm_ = 0;
  } else if (can_slide) {
    const double sin_tilt = std::sqrt(std::max(1 - step.cos_tilt * step.cos_tilt, 0.0));
    coverage_ = std::max(coverage_ - kSlidePerHour * sin_tilt * step.hours, 0.0);
    if (thaws) water_mm_ -= options_.melt_mm_per_degree_day * step.temperature * step.hours / 24;
    if (water_mm_ <= 0) coverage_ = 0;
  }
  if (coverage_ <= 0) water_mm_ = dusting_mm_;
}

double SnowCover::loss() const {
  return std::ceil(coverage_ * options_.strings) / options_.strings;
}

}  // namespace pampero::pv
