#pragma once

#include <string>

#include "tools/simulation/scene.h"
#include "tools/simulation/sites.h"

/// What meters would read under the scene, and what a weather model would forecast, as plain
/// tables.
namespace pampero::simulation {

/// The times that a table covers, both included.
struct Period {
  Time from;
  Time to;
};

/// Of every simulated PV plant, which faces the equator.
inline constexpr double kPanelTiltDeg = 25;

/// `ghi` and `power` at each `step`. The plant gives a few percent less than its nameplate says.
[[nodiscard]] std::string solar_measurements(const Scene& scene, const Site& plant, Period period,
                                             Duration step);

/// Hourly `wind_speed` and `power`.
[[nodiscard]] std::string wind_measurements(const Scene& scene, const Site& farm, Period period);

/// A run every 12 hours, hourly to 60 hours. Its errors grow with the lead, and nearby sites share
/// most of them. The first has `ghi`; the second has `u100` and `v100`.
[[nodiscard]] std::string solar_weather(const Scene& scene, const Site& plant, Period period);
[[nodiscard]] std::string wind_weather(const Scene& scene, const Site& farm, Period period);

}  // namespace pampero::simulation
