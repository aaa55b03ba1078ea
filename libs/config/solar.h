#pragma once

#include "core/location.h"

namespace pampero::config {

class Section;

/// The sky over a station or a PV plant, and the plant's nameplate.
struct Solar {
  double tilt_deg = 0;
  double azimuth_deg = 180;
};

/// `capacity_mw` is zero for a station, which takes no plant keys.
[[nodiscard]] Solar read_solar(Section& site, const Location& location, double capacity_mw);

}  // namespace pampero::config
