#pragma once

#include <span>
#include <string>
#include <string_view>

#include "formats/tables/heading.h"

/// What the rows above a header say about the table. Each gives an empty text where they do not.
namespace pampero::formats {

/// From "Time zone: UTC-3", from the cell beside or below "Time Zone", or from "All times in UTC".
[[nodiscard]] std::string zone_in_titles(std::span<const TextRow> titles);

/// From the cell beside or below "GHI Units", or from a legend: "3. GHI. Global ... (Wh/m2)".
[[nodiscard]] std::string unit_in_titles(std::span<const TextRow> titles, std::string_view header);

/// The zone that a piece of text names: "Hora UTC", "time (GMT-3)", "time [Europe/Madrid]".
[[nodiscard]] std::string zone_in_text(std::string_view text);

}  // namespace pampero::formats
