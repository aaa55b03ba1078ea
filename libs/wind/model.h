#pragma once

#include <string>
#include <vector>

#include "quality/mend.h"
#include "weather/ensemble.h"
#include "wind/farm.h"
#include "wind/features.h"
#include "wind/monte_carlo.h"
#include "wind/paths.h"
#include "wind/references.h"
#include "wind/run.h"

namespace pampero::wind {

/// The least history for the references, the curve, `fir` and `arx`; and the least that has both
/// readings and weather runs, for the weather's errors and the learners.
inline constexpr Duration kLeastReadings = std::chrono::days{7};
inline constexpr Duration kLeastPairs = std::chrono::days{14};

/// What a farm's past offers to learn from.
struct History {
  Readings readings;          ///< After quality control.
  std::vector<Weather> runs;  ///< In order of issue time, none of them empty.
  /// The ids of the farms behind Weather::neighbours.
  std::vector<std::string> neighbours;
  std::vector<weather::Column> columns;  ///< Of Run::others, those to learn from.
};

/// `auto`, with the inputs that it takes.
struct Ensemble : weather::Ensemble {
  FeatureOptions features;
};

/// All that is fitted for a farm. A part that the history was too short for is empty.
struct Model {
  References references;
  PowerCurve curve;
  Transfer fir;
  Transfer arx;
  SpeedErrors speed_errors;
  /// `auto` on the farm's own weather, and with that of its neighbours as well.
  Ensemble alone;
  Ensemble joint;
  std::vector<std::string> neighbours;
  std::vector<DayScores> day_scores;
  /// Empty if the method has all that it needs. Otherwise how much history that is, and how much
  /// there was.
  std::string shortage;
};

struct ModelFit {
  Model model;
  /// Whether the curve stands on measured speeds, or else on forecast ones.
  bool measured_wind = false;
  /// The speeds and powers that the curve was fitted to.
  Readings curve_data;
  std::size_t hidden_units = 0;
  quality::Mending mending;
  std::size_t outliers = 0;  ///< Readings left out for lying far from the curve.
};

/// Fits the parts of every method, but for the learners, which are slow and only `auto` needs.
/// `has_weather` says whether the farm gets weather runs, even if the history has none.
[[nodiscard]] ModelFit fit_model(const Farm& farm, Method method, const History& history,
                                 bool has_weather);

/// Whether a forecast can be made at all, be it from the maker's curve.
[[nodiscard]] bool can_forecast(const Farm& farm, const Model& model, Method method,
                                bool has_weather);

/// One of each UTC day's issue times, which ascend, by its place. The hour varies from day to day,
/// alike for all farms.
[[nodiscard]] std::vector<std::size_t> one_each_day(std::span<const Time> issue_times);

}  // namespace pampero::wind
