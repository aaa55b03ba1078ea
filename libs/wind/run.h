#pragma once

#include <map>
#include <optional>
#include <vector>

#include "core/table.h"
#include "core/time.h"
#include "weather/steps.h"
#include "wind/farm.h"

namespace pampero::wind {

/// No weather model forecasts a mean wind above this: such a value is a fault or a wrong unit.
inline constexpr double kMostPlausibleSpeed = 60;

/// One weather run at a farm's steps, from the first step after its issue time to the last that
/// has a speed. All the series are equally long, with kMissing where the run has no value.
struct Run {
  struct Implausible {
    Time time;
    double speed;
  };

  Time issue_time;
  Duration step{0};
  std::vector<double> speed;  ///< At hub height.
  /// The unit vector along which the wind blows there.
  std::vector<double> east;
  std::vector<double> north;
  /// At the lowest height given, and the sine of the angle by which the wind turns up to the hub.
  std::vector<double> low_speed;
  std::vector<double> veer;
  std::vector<double> temperature;
  std::vector<double> pressure;
  /// The run's other variables, by name.
  std::map<std::string, std::vector<double>, std::less<>> others;
  /// The speed by the run before, where that has one. It may be empty.
  std::vector<double> earlier;
  /// Speeds that were left out.
  std::vector<Implausible> implausible;

  [[nodiscard]] std::size_t size() const { return speed.size(); }
  [[nodiscard]] Time time(std::size_t index) const {
    return floor_to(issue_time, step) + step * std::int64_t(index + 1);
  }
  [[nodiscard]] std::optional<std::size_t> index(Time when) const;
  [[nodiscard]] double speed_at(Time when) const;
  [[nodiscard]] weather::Steps steps() const { return {time(0), step, size()}; }
  /// Sets `earlier`.
  void follow(const Run& before);
};

/// A farm's run with those of its neighbours for the same issue time: all of them, or none.
struct Weather {
  Run run;
  std::vector<Run> neighbours;
};

/// Whether a column has a place of its own in a Run.
[[nodiscard]] bool is_wind_or_air(std::string_view column);

/// v2/v1 = (z2/z1)^α.
[[nodiscard]] double move_to_height(double speed, double from_m, double to_m, double exponent);

/// Brings the rows of one run, up to `length` after its issue time, to the farm's hub and steps.
/// `wind_speed` is taken to be at the hub. Winds `uH`, `vH` are moved there from the nearest
/// height, with the shear between the two nearest. Finer rows are averaged; coarser ones, and
/// gaps of up to 6 hours, are interpolated.
[[nodiscard]] Run prepare_run(const Table& table, const Farm& farm, Duration length);

}  // namespace pampero::wind
