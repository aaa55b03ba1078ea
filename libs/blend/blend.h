#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/distribution.h"
#include "core/time.h"
#include "learn/normal_equations.h"

namespace pampero::blend {

/// The sources' numbers. Each weather model with a name has one of its own after these.
enum Source : std::size_t { kMeter, kImages, kWeather };

/// What one source says of one step's index.
struct Opinion {
  std::size_t source = kMeter;
  Distribution index;
  double error = 0.3;  ///< The RMS error, as expected before anything is verified.
  /// It is heard only if no other source is better off, and nothing is learned from it.
  bool stale = false;
  /// Whether it was learned from this meter, and so has no bias to take out.
  bool learned = false;
};

/// Removes the stale opinions if there is another.
void drop_stale(std::vector<Opinion>& opinions);

/// An index that came, and what an index of 1 then was, as a share of the peak.
struct Reading {
  double index = kMissing;
  double scale = 1;
};

/// Combines any number of a site's sources, and learns from the site's meter how to.
///
/// Its weights fall steeply with each source's error: at first the expected one, and then, for each
/// band of leads and each set of sources, the verified one. A ridge regression corrects the weights
/// and removes the bias. What was learned fades with a half-life of 200 hours of daylight, and
/// three times as slowly beside a learned source.
struct Blend {
  static constexpr std::size_t kMostSources = 16;

  /// What is known of one band of leads and one set of sources, in the order of their numbers.
  struct Cell {
    explicit Cell(std::size_t sources)
        : sums(sources + 1), corrections(sources + 1), squares(sources) {}

    learn::NormalEquations sums;
    std::vector<double> corrections;  ///< Their solution.
    /// Of each source's errors over its expected one, weighted as `sums` are.
    std::vector<double> squares;
    std::vector<double> weights;  ///< As they last stood, for reports.
    double hours = 0;             ///< Verified with just this set.
    Time last_trial = kDistantPast;
  };

  /// A forecast that waits for its reading.
  struct Trial {
    Time valid_time;
    std::uint32_t band = 0;
    double hours = 0;  ///< That it stands for.
    bool learned = false;
    std::uint32_t set = 0;  ///< A bit for each source.
    std::vector<double> means;
    std::vector<double> errors;
  };

  std::vector<std::string> sources{"meter", "images", "weather"};
  std::map<std::pair<std::uint32_t, std::uint32_t>, Cell> cells;  ///< By band and set.
  std::vector<Trial> trials;

  /// The number of a weather model, which is added if it is new. Nothing if there are too many.
  [[nodiscard]] std::optional<std::size_t> weather_source(std::string_view model);

  /// There must be an opinion, and at most one of each source. Some of the forecasts are kept as
  /// trials: enough to learn from, and few enough to keep the state small.
  [[nodiscard]] Distribution combine(std::vector<Opinion> opinions, Time valid_time, Duration lead,
                                     Duration step);

  /// Learns from the trials that now have a reading, and drops those before `oldest`.
  void verify(const std::function<Reading(Time)>& reading_at, Time oldest);

  /// For each source, its weight in the set that was verified most at that lead, or missing if it
  /// is not in that. They sum to less than 1 where the sources are too sure of themselves.
  [[nodiscard]] std::optional<std::vector<double>> weights(Duration lead) const;
};

/// How far apart in valid time the trials of a lead are.
[[nodiscard]] Duration trial_spacing(Duration lead, Duration step);

}  // namespace pampero::blend
