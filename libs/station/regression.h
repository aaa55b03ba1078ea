#pragma once

#include <span>
#include <vector>

#include "learn/matrix.h"
#include "station/features.h"
#include "station/lessons.h"

namespace pampero::station {

/// A ridge regression whose coefficients themselves vary linearly with the situation. It errs
/// differently from networks and trees, which is what an average needs.
struct Regression {
  std::vector<learn::Scale> scales;
  /// For the constant and for each part of the situation: one for each feature, and an offset.
  std::vector<double> coefficients;

  [[nodiscard]] static std::size_t terms(std::size_t features) {
    return (features + 1) * (std::tuple_size_v<Situation> + 1);
  }

  /// What fading persistence misses of the index. A missing feature stands at its mean.
  [[nodiscard]] double predict(std::span<const double> row, const Situation& situation) const;
};

/// On the examples that run forwards.
[[nodiscard]] Regression fit_regression(const Lessons& lessons);

}  // namespace pampero::station
