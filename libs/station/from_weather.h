#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/table.h"
#include "quality/mend.h"
#include "station/series.h"
#include "weather/columns.h"
#include "weather/ensemble.h"

namespace pampero::station {

/// A weather run at a site's steps.
struct SolarRun {
  Table table;
  weather::Steps steps;
  std::vector<double> ghi;  ///< W/m².
  /// What the physical chain makes of it, as a share of the peak.
  std::vector<double> physics;
};

/// What the meters of a few sites have taught of one weather model. It starts from the physical
/// chain, and learns what that misses from every variable of the runs and from where the sun is.
struct WeatherModel {
  std::vector<weather::Column> columns;
  bool season = false;
  Duration longest_lead{0};
  /// For each site, what its meter gives over what the physical chain does.
  std::vector<double> gains;
  weather::Ensemble ensemble;

  /// What the learner's index of 1 is at a step, as a share of the peak; zero by night.
  [[nodiscard]] double scale(const Sample& sample, std::size_t site) const;
  /// `sky` covers the run's steps.
  [[nodiscard]] weather::RunInputs inputs(const SolarRun& run, const Series& sky,
                                          std::size_t site) const;
  [[nodiscard]] weather::Observed observed(const Series& series, std::size_t site) const;
};

/// The series covers the steps of the runs, which are in order.
struct SolarPast {
  Series series;
  std::vector<SolarRun> runs;

  /// How many days have both readings and a run by daylight.
  [[nodiscard]] std::size_t days() const;
  /// Makes a plant's readings those of a sound one.
  quality::Mending mend();
};

inline constexpr std::size_t kLeastDaysWithWeather = 7;

/// The sites share one step, and each has kLeastDaysWithWeather.
[[nodiscard]] std::optional<WeatherModel> fit_weather_model(std::span<const SolarPast> sites,
                                                            Duration horizon, Duration delay);

}  // namespace pampero::station
