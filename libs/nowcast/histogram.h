#pragma once

#include <span>

namespace pampero::nowcast {

/// Equal bins over a range; the outer two also take what lies beyond it. The weights in the bins
/// are the caller's, so that they can be stored.
struct Bins {
  double low;
  double high;
  int count;

  void add(std::span<double> weights, double value, double weight) const;

  /// The value below which `level` of the weight lies, linear within a bin. Missing if empty.
  [[nodiscard]] double quantile(std::span<const double> weights, double level) const;

  [[nodiscard]] double centre(int bin) const { return low + (high - low) * (bin + 0.5) / count; }
};

}  // namespace pampero::nowcast
