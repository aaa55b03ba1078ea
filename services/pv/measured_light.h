#pragma once

#include <optional>

#include "core/table.h"
#include "pv/exposure.h"

namespace pampero::pv_service {

/// Where the light on a plant's panels is known from, best first.
enum class LightSource { kGti, kGhi, kSatellite };

/// The column of that source.
[[nodiscard]] const char* column_of(LightSource source);

/// The light on the panels by one source in one row of a plant's measurements. Nothing if the row
/// lacks it, or has a value that no sky gives. A measured DHI is used with the GHI.
[[nodiscard]] std::optional<sun::TiltedIrradiance> measured_light(const Table& rows,
                                                                  std::size_t row,
                                                                  LightSource source,
                                                                  const pv::Exposure& exposure);

}  // namespace pampero::pv_service
