#pragma once

namespace pampero::config {

class Section;

/// What is known of a wind farm beyond its capacity.
struct Wind {};

[[nodiscard]] Wind read_wind(Section& site);

}  // namespace pampero::config
