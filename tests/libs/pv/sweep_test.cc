#include "pv/sweep.h"

#include <gtest/gtest.h>

namespace pampero::pv {
namespace {

TEST(Sweep, ItGivesWhatOneSkyAtATimeDoesByDayAndNight) {
  const Plant plant{
      .mount = FixedMount{30, 20}, .response = {.yield_mw = 11, .clip_mw = 10}, .bifaciality = 0.7};
  const Air air{.temperature = 5, .snow_loss = 0.1};
  const Time midnight = *parse_time("2025-11-15T04:00Z");
  for (int hour = 0; hour < 24; ++hour) {
    const sun::Interval step(midnight + std::chrono::hours{hour}, std::chrono::minutes{10});
    const Exposure exposure = expose(plant, step, sun::Observer({-32, -57}), 3);
    Sweep sweep;
    for (std::size_t i = 0; i < sweep.ghi.size(); ++i) sweep.ghi[i] = 60.0 * i - 60;
    work_out(plant.response, exposure, air, sweep);
    for (std::size_t i = 0; i < sweep.ghi.size(); ++i) {
      const sun::TiltedIrradiance light = exposure.from_ghi(sweep.ghi[i]);
      EXPECT_NEAR(sweep.gti[i], light.total(), 1e-9);
      EXPECT_NEAR(sweep.power[i], plant.response.power(light, exposure, air), 1e-11);
    }
    EXPECT_EQ(sweep.power[0], 0);
    EXPECT_EQ(sweep.power[1], 0);
  }
}

}  // namespace
}  // namespace pampero::pv
