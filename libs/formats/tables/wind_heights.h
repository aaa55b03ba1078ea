#pragma once

#include "core/table.h"
#include "formats/tables/options.h"

namespace pampero::formats {

/// Replaces columns such as "wind_speed@80" and "wind_direction@80" with plain ones. Weather gets
/// `u80` and `v80`, which keep the height. Otherwise, and when a table of any kind is shown, the
/// highest become `wind_speed` and `wind_direction`.
void resolve_wind_heights(Table& table, TableKind kind, bool is_weather);

}  // namespace pampero::formats
