// Gives tests/peers/test_pvlib.py the libraries' answers: one line of numbers out for each line in.

#include <fmt/core.h>

#include <iostream>

#include "pv/plant.h"

int main() {
  using namespace pampero;
  std::int64_t seconds = 0;
  Location location;
  pv::FixedMount fixed;
  pv::Tracker tracker;
  pv::Air air;
  double clearness = 0;
  double diffuse_share = 0;
  while (std::cin >> seconds >> location.latitude >> location.longitude >> fixed.tilt_deg >>
         fixed.azimuth_deg >> tracker.axis_azimuth_deg >> tracker.max_angle_deg >>
         tracker.ground_coverage >> tracker.backtracking >> air.temperature >> air.wind_speed >>
         clearness >> diffuse_share) {
    const sun::Position sun = sun::position(from_seconds(seconds), location);
    const double ghi = clearness * sun.extraterrestrial();
    const sun::Plane plane = pv::plane_of(fixed, sun);
    const double gti = sun::hdkr(ghi, diffuse_share * ghi, sun::plane_geometry(sun, plane)).total();
    fmt::print("{} {} {} {} {} {} {} {} {} {}\n", sun.zenith_deg(), sun.azimuth_deg(),
               sun.orbital_factor, sun::air_mass(sun.cos_zenith), ghi, gti,
               pv::rotation_deg(tracker, sun), pv::plane_of(tracker, sun).cos_incidence(sun),
               pv::cell_temperature(gti, air),
               pv::glass_transmittance(plane.cos_incidence(sun), 0.16));
  }
}
