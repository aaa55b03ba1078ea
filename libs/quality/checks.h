#pragma once

#include <span>
#include <string_view>

#include "core/location.h"
#include "core/table.h"
#include "quality/flags.h"

/// Quality control after Giacosa (2020). The `check_` functions find readings that say nothing of
/// the weather, and serve both fitting and scoring. The `flag_` functions go further and are for
/// fitting only: in scoring they would hide errors.
///
/// A stuck reading shows only in a run of kStuckRun, so to judge the newest row of a live series,
/// pass the rows before it too. Its flag can then change while the next two arrive.
namespace pampero::quality {

inline constexpr std::size_t kStuckRun = 3;

/// Judges `power`, with `gti` and `setpoint` where the table has them. In order:
///  - out of range: power below 0 or over 110% of `capacity_mw`, or GTI below 0 or over 1300 W/m².
///    Standby consumption of up to 1% and a sensor's offset of up to 20 W/m² pass at low sun.
///  - curtailed: a setpoint below 99% of capacity.
///  - stuck: within 0.01 MW (or 0.05% of a plant under 20 MW), unless above 90% of capacity or
///    with the sun under 10°. A plant that is off in daylight is stuck at zero.
[[nodiscard]] Flags check_pv_plant(const Table& measured, const Location& location,
                                   double capacity_mw);

/// Judges `power`, with `wind_speed` and `setpoint` where the table has them. In order:
///  - out of range: power under -5% or over 110% of `capacity_mw`.
///  - curtailed: a setpoint below 99% of capacity.
///  - stuck: within 0.01 MW (or 0.01% of a farm under 100 MW), unless above 90% of capacity, or
///    under 2% with no measured wind between 6 and 20 m/s to contradict it.
[[nodiscard]] Flags check_wind_farm(const Table& measured, double capacity_mw);

/// Judges `wind_speed`: out of range below 0 or over 75 m/s; stuck when equal and above 1 m/s for
/// twice kStuckRun readings, since anemometers are read to a tenth.
[[nodiscard]] Flags check_anemometer(const Table& measured);

/// Judges an irradiance `column`, "ghi" or "gti":
///  - out of range: under -20 W/m², or over the BSRN's physical limit for GHI,
///    1.5 S cos^1.2(zenith) + 100 W/m² (Long and Dutton); for GTI, 1500 W/m².
///  - stuck: equal, with the sun above 10°, for kStuckRun readings and at least 3 hours.
[[nodiscard]] Flags check_pyranometer(const Table& measured, const Location& location,
                                      std::string_view column = "ghi");

/// Flags `ghi` with the sun under 10° and, for intervals of an hour or more, clearness over 0.85.
void flag_low_sun_and_too_clear(const Table& measured, const Location& location, Flags& flags);

/// Flags power more than 3 standard deviations from the line fitted to the good rows within
/// 50 W/m² of its irradiance. A window with under 10 rows flags nothing.
void flag_outliers(std::span<const double> gti, std::span<const double> power, Flags& flags);

}  // namespace pampero::quality
