#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "core/timeline.h"
#include "formats/exports/step_spread.h"

namespace pampero::formats {

/// The energy that is forecast over a span of time, which may take in several steps and runs.
///
/// Steps of one run that has paths are added up along them: the paths say which levels come
/// together, and each step's own quantiles what those levels are worth. Other steps are taken to
/// err together, which gives the widest spread that their quantiles allow.
class SpanEnergy {
 public:
  struct Source {
    const v1::Forecast* run;
    const v1::Step* step;
  };
  using Pieces = std::vector<Timeline<Source>::Piece>;

  explicit SpanEnergy(Pieces pieces);

  /// The part of the span that has a forecast. All the figures are of that part, in MWh.
  [[nodiscard]] Duration covered() const;
  [[nodiscard]] double mean() const;
  /// What a sound plant would give. A step that does not say counts with its mean.
  [[nodiscard]] double potential() const;
  /// Why one of its runs is a fallback. Empty if none is.
  [[nodiscard]] std::string_view fallback_reason() const;

  /// Whether every step has a distribution, or is a certain zero.
  [[nodiscard]] bool has_spread() const;
  /// Whether every step that has a distribution states levels on both sides of this one.
  [[nodiscard]] bool reaches(double level) const;
  /// Whether uncertain steps had to be taken to err together.
  [[nodiscard]] bool is_widest() const;
  /// The quantile at a level in [0, 1].
  [[nodiscard]] double at(double level) const;

 private:
  /// Pieces [begin, end) come from one run.
  struct Stretch {
    std::size_t begin = 0;
    std::size_t end = 0;
    std::vector<double> path_sums;  ///< Ascending; empty without paths.
  };

  [[nodiscard]] std::vector<double> sum_along_paths(std::size_t begin, std::size_t end) const;

  Pieces pieces_;
  std::vector<StepSpread> spreads_;
  std::vector<Stretch> stretches_;
};

/// For each moment, the step that forecasts it.
class PowerTimeline {
 public:
  /// Newer runs lie over older ones. They are of one site's power, have their `step`, and outlive
  /// the timeline.
  explicit PowerTimeline(std::span<const v1::Forecast> runs);

  /// Lays one more over all of them, whatever its issue time.
  void add(const v1::Forecast& run);

  [[nodiscard]] SpanEnergy over(Time from, Time to) const {
    return SpanEnergy(steps_.pieces(from, to));
  }

  [[nodiscard]] bool empty() const { return steps_.empty(); }
  [[nodiscard]] Time start() const { return steps_.start(); }
  [[nodiscard]] Time end() const { return steps_.end(); }

 private:
  Timeline<SpanEnergy::Source> steps_;
};

}  // namespace pampero::formats
