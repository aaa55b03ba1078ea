#pragma once

#include <optional>
#include <string>
#include <vector>

#include "wind/model.h"

namespace pampero::wind {

/// How far back a forecast looks for readings.
inline constexpr Duration kReadingsUsed = std::chrono::hours{36};

/// What is known when a forecast is made.
struct Situation {
  Time issue_time;
  /// How many steps to forecast, from the first after the issue time.
  std::size_t steps = 0;
  /// Those after the issue time are not looked at. Null if the farm has no meter.
  const Readings* readings = nullptr;
  /// The run of the issue time, or an earlier one. Null if there is none.
  const Weather* weather = nullptr;
  /// The newest run that is kYesterday old, or null.
  const Weather* yesterday = nullptr;
  std::uint64_t seed = 1;
};

struct Outlook {
  /// The mean is missing for a step that cannot be forecast.
  std::vector<Prediction> steps;
  /// Nielsen's forecast for each step, or missing.
  std::vector<double> reference;
  /// The inputs that were used.
  std::optional<Time> reading_time;
  std::optional<Time> weather_time;
  /// What was missing, and what was done instead.
  std::vector<std::string> fallbacks;
};

/// Runs a method. Where it lacks its part of the model, the next best curve stands in, and where
/// it lacks weather, the farm's own readings do.
[[nodiscard]] Outlook forecast(const Farm& farm, const Model& model, Method method,
                               const Situation& situation);

}  // namespace pampero::wind
