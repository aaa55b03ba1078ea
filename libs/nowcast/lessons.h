#pragma once

#include "nowcast/options.h"
#include "nowcast/shapes.h"

namespace pampero::nowcast {

/// How `auto` forecasts at one lead.
struct Weighting {
  TermWeights defaults{};
  TermWeights corrections{};
  /// The share of the forecast that is the published blend's, and that blend's weights.
  float blend_share = 0;
  BlendWeights blend;
};

/// The weights and error distributions of `auto` at every lead. A long lead has to wait hours for
/// its first lesson, so what the short ones have learned is carried over to it.
class Lessons {
 public:
  Lessons(const Calibration& calibration, const RunOptions& options, double pixel_km);

  [[nodiscard]] const Habits& habits() const { return habits_; }

  /// The corrections are a ridge regression towards the weights of those habits.
  [[nodiscard]] Weighting weighting(Duration lead) const;
  /// For cloud that is not followed, and so is lost sooner.
  [[nodiscard]] Weighting weighting_without_motion(Duration lead) const;

  [[nodiscard]] Shapes shapes(Duration lead) const;

 private:
  struct Knot {
    TermWeights beyond_habits{};
    double blend_share = 0;
    Shapes shapes{};
  };
  [[nodiscard]] Knot between_knots(Duration lead) const;
  [[nodiscard]] Weighting weighting_of(const Habits& habits, Duration lead) const;
  [[nodiscard]] Habits best_habits(const Calibration& calibration, Duration step) const;

  double pixel_km_;
  Habits defaults_;
  Habits habits_;
  std::map<Duration, Knot> knots_;
};

}  // namespace pampero::nowcast
