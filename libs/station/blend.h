#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "learn/normal_equations.h"
#include "station/outlook.h"
#include "station/series.h"

namespace pampero::station {

enum Source : std::size_t { kMeter, kImages, kWeather };
inline constexpr std::size_t kSources = 3;

/// The RMSE of the index that a source usually has, `lead` after its newest input.
[[nodiscard]] double usual_error(Source source, Duration lead);

/// What one source says of one step.
struct Opinion {
  Outlook outlook;
  double error = kUsualDeviation;  ///< As expected before anything is verified.
  /// It is heard only if no other source is better off, and nothing is learned from it.
  bool stale = false;
};
using Opinions = std::array<std::optional<Opinion>, kSources>;

/// Combines a site's sources, and learns from the site's meter how to.
///
/// Its weights fall steeply with each source's error: at first the usual one, and then,
/// for each band of leads and each set of sources, the verified one. A ridge regression
/// corrects the weights and removes the bias, and the spread is scaled until the central 80% holds
/// 80%. What was learned fades with a half-life of 200 hours of daylight.
struct Blend {
  /// Factors by which the spread might be scaled.
  static constexpr std::array kStretches{0.2, 0.35, 0.5, 0.7, 0.85, 1.0, 1.2, 1.5, 2.0, 3.0, 5.0};

  /// What is known of one band of leads and one set of sources.
  struct Cell {
    learn::NormalEquations sums{kSources + 1};
    std::vector<double> corrections = std::vector<double>(kSources + 1);  ///< Their solution.
    /// Of each source's errors over its usual one, weighted as `sums` are.
    std::array<double, kSources> squares{};
    /// The hours verified, and those in which each stretch of the central 80% would have held.
    double hours = 0;
    std::vector<double> hours_held = std::vector<double>(kStretches.size());
    Time last_trial = kDistantPast;
  };

  /// A forecast that waits for its reading. An absent source has a missing mean.
  struct Trial {
    Time valid_time;
    std::uint32_t band = 0;
    double hours = 0;  ///< That it stands for.
    std::array<double, kSources> means{};
    std::array<double, kSources> errors{};
    std::array<double, 3> centre{};  ///< The 10, 50 and 90% quantiles before stretching.
  };

  std::map<std::uint32_t, Cell> cells;  ///< By 8 × band + the bits of the sources.
  std::vector<Trial> trials;

  /// There must be an opinion. Some of the forecasts are kept as trials: enough to learn from, and
  /// few enough to keep the state small.
  [[nodiscard]] Outlook combine(const Opinions& opinions, Time valid_time, Duration lead,
                                Duration step);

  /// Learns from the trials that now have a reading, and drops those before the series.
  void verify(const Series& series);

  /// The weights of the set of sources that was verified most at that lead, missing for a source
  /// that is not in it. They sum to less than 1 where the sources are too sure of themselves.
  [[nodiscard]] std::optional<std::array<double, kSources>> weights(Duration lead) const;
};

/// Removes the stale opinions if there is another.
[[nodiscard]] Opinions heard(Opinions opinions);

}  // namespace pampero::station
