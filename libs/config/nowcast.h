#pragma once

namespace pampero::config {

class Section;

/// How a region's scans are turned into forecasts.
struct Nowcast {};

[[nodiscard]] Nowcast read_nowcast(Section& region);

}  // namespace pampero::config
