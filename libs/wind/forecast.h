#pragma once

#include <optional>
#include <string>
#include <vector>

#include "wind/model.h"

namespace pampero::wind {

/// How far back a forecast looks for readings.
inline constexpr Duration kReadingsUsed = std::chrono::hours{50};

/// What is known when a forecast is made.
struct Situation {
  Time issue_time;
  /// How many steps to forecast, from the first after the issue time.
  std::size_t steps = 0;
  /// Those after the issue time are not looked at. Null if the farm has no meter.
  const Readings* readings = nullptr;
  /// The run of the issue time, or an earlier one. Null if there is none.
  const Weather* weather = nullptr;
  /// For `auto`: its estimates of that run and of earlier ones. Without any, it makes the first.
  weather::RunsAtHand estimates;
  std::uint64_t seed = 1;
};

struct Outlook {
  /// The mean is missing for a step that cannot be forecast.
  std::vector<Distribution> steps;
  /// The RMS error to expect at each.
  std::vector<double> errors;
  /// Nielsen's forecast for each step, or missing.
  std::vector<Distribution> reference;
  std::optional<Time> reference_time;  ///< Of the reading that it stands on.
  /// The inputs that were used.
  std::optional<Time> reading_time;
  std::optional<Time> weather_time;
  /// What was missing, and what was done instead.
  std::vector<std::string> fallbacks;
};

/// The first stage of `auto`, which takes the longest and holds for as long as the run does.
[[nodiscard]] weather::Estimates estimate(const Farm& farm, const Model& model,
                                          const Weather& weather);

/// The ensemble that a run goes through.
[[nodiscard]] const Ensemble& ensemble_for(const Model& model, const Weather& weather);

/// Runs a method. Where it lacks its part of the model, the next best curve stands in. Steps that
/// the weather does not cover are left missing.
[[nodiscard]] Outlook forecast_with_gaps(const Farm& farm, const Model& model, Method method,
                                         const Situation& situation);

/// Lets the farm's own readings stand in for those steps, and says so.
void fill_gaps(Outlook& outlook, Method method);

/// Both of these.
[[nodiscard]] Outlook forecast(const Farm& farm, const Model& model, Method method,
                               const Situation& situation);

}  // namespace pampero::wind
