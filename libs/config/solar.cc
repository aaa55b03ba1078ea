#include "config/solar.h"

#include "config/section.h"

namespace pampero::config {

Solar read_solar(Section& site, const Location& location, double capacity_mw) {
  if (capacity_mw == 0) return {};
  return {.tilt_deg = site.number("tilt_deg", {0, 90}).value_or(0),
          .azimuth_deg =
              site.number("azimuth_deg", {0, 360}).value_or(location.latitude < 0 ? 0 : 180)};
}

}  // namespace pampero::config
