#pragma once

#include <cmath>
#include <limits>

namespace pampero {

/// A value that is not known. It is NaN, so that arithmetic cannot turn it into a zero.
inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

[[nodiscard]] inline bool is_missing(double value) { return std::isnan(value); }

}  // namespace pampero
