#pragma once

#include "nowcast/calibration.h"

namespace pampero::nowcast {

/// The quantiles of the error over its spread, for each regime.
using Shapes = std::array<Quantiles, kRegimes>;

/// Learns the shapes of one lead after another, from the shortest. A lead with few errors of its
/// own carries on the width of those before it, and how that has been growing.
class ShapeLearner {
 public:
  /// `first_width` is over the default's. It counts only until a forecast has been verified.
  explicit ShapeLearner(double first_width);

  [[nodiscard]] Shapes next(const LeadRecord& record, Duration lead);

 private:
  [[nodiscard]] double next_width(const LeadRecord& record, double age);

  bool has_errors_ = false;
  double age_ = 1;  ///< Of the lead before, as are the rest.
  double width_;
  double slope_ = 0;   ///< The octaves that the width gains for each octave of the lead.
  double lately_ = 0;  ///< The log of how much wider the last few scans' errors were.
  Shapes shapes_;
};

}  // namespace pampero::nowcast
