// Gives tests/peers/test_pvlib.py the libraries' answers: one line of numbers out for each line in.

#include <fmt/core.h>

#include <iostream>
#include <string_view>

#include "pv/plant.h"
#include "pv/snow.h"

namespace {

using namespace pampero;

/// The lines are the steps of one plane's winter.
void answer_snow() {
  pv::SnowCover cover({.melt_mm_per_degree_day = 0});
  pv::SnowStep step;
  while (std::cin >> step.hours >> step.snowfall_mm >> step.ground_depth_m >> step.temperature >>
         step.gti >> step.cos_tilt) {
    cover.advance(step);
    fmt::print("{} {}\n", cover.coverage(), cover.loss());
  }
}

void answer_light() {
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
    const auto rear = [&](const pv::Mount& mount) {
      const pv::Plant plant{.mount = mount,
                            .albedo = 0.3,
                            .bifaciality = 0.7,
                            .ground_coverage = tracker.ground_coverage};
      const sun::Interval instant(from_seconds(seconds), Duration{0});
      return pv::expose(plant, instant, sun::Observer(location), 3)
          .from_ghi(ghi, diffuse_share * ghi)
          .rear;
    };
    fmt::print("{} {} {} {} {} {} {} {} {} {} {} {}\n", sun.zenith_deg(), sun.azimuth_deg(),
               sun.orbital_factor, sun::air_mass(sun.cos_zenith), ghi, gti,
               pv::rotation_deg(tracker, sun), pv::plane_of(tracker, sun).cos_incidence(sun),
               pv::cell_temperature(gti, air),
               pv::glass_transmittance(plane.cos_incidence(sun), 0.16), rear(fixed), rear(tracker));
  }
}

}  // namespace

int main(int count, char** arguments) {
  if (count > 1 && std::string_view(arguments[1]) == "snow") {
    answer_snow();
  } else {
    answer_light();
  }
}
