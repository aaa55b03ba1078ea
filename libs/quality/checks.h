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

/// Judges `power`, with `setpoint` where the table has it. In order:
///  - out of range: under -5% or over 110% of `capacity_mw`.
///  - curtailed: within 5% of a setpoint that is below 99% of capacity. A limit that does not bind
///    holds nothing back.
///  - off: under 0.1% of capacity with the sun over 17°.
///  - stuck: within 0.01 MW (or 0.01% of a plant under 100 MW) for 3 hours, unless above 60% of
///    capacity, where inverters may clip, or with the sun under 10°.
[[nodiscard]] Flags check_pv_plant(const Table& measured, const Location& location,
                                   double capacity_mw);

/// Judges `power`, with `wind_speed` and `setpoint` where the table has them. In order:
///  - out of range and curtailed, as for a plant.
///  - off: steady under 2% of capacity, with a measured wind between 6 and 20 m/s.
///  - stuck: within 0.01 MW (or 0.01% of a farm under 100 MW), between 2% and 90% of capacity.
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
