#include <gtest/gtest.h>

#include "pv/orientation.h"
#include "pv/plant.h"
#include "tests/support/files.h"

namespace pampero::pv {
namespace {

constexpr Response kUnclipped{.yield_mw = 9, .clip_mw = 20};

double clear_power(const Plant& plant, const Location& place, Time end, const Air& air = {}) {
  const Exposure exposure =
      expose(plant, sun::Interval(end, std::chrono::hours{1}), sun::Observer(place), 3);
  return plant.response.power(exposure.from_ghi(exposure.sky.clear.ghi), exposure, air);
}

TEST(Arrays, GiveWhatTheirPlanesGiveByShare) {
  const std::vector<Array> arrays{
      {0.5, FixedMount{50, 90}}, {0.3, FixedMount{30, 270}}, {0.2, Tracker{.backtracking = false}}};
  for (const Location& place : {Location{52, 0}, Location{-34, 0}}) {
    for (int hour = 0; hour < 24 * 365; hour += 37) {
      const Time end = testing::at("2025-01-01") + std::chrono::hours{hour};
      double apart = 0;
      for (const Array& array : arrays) {
        const Plant plane{.mount = array.mount, .response = kUnclipped, .bifaciality = 0.7};
        apart += array.share * clear_power(plane, place, end);
      }
      const Plant whole{.response = kUnclipped, .arrays = arrays, .bifaciality = 0.7};
      EXPECT_NEAR(clear_power(whole, place, end), apart, 0.01 * apart) << format_time(end);
    }
  }
}

TEST(Arrays, AreNotMistakenForAWrongMountButAWrongListIs) {
  const Location place{45, 0};
  const Plant roof{.mount = FixedMount{40, 90},
                   .response = kUnclipped,
                   .arrays = {{0.5, FixedMount{40, 90}}, {0.5, FixedMount{40, 270}}}};
  const auto better_mount = [&](const Plant& real) {
    std::vector<PowerReading> readings;
    const Duration step = std::chrono::hours{1};
    for (int hour = 0; hour < 24 * 4; ++hour) {
      const Time end = testing::at("2025-05-01") + hour * step;
      const Exposure exposure = expose(real, sun::Interval(end, step), sun::Observer(place), 3);
      readings.push_back({end, clear_power(real, place, end), exposure.sky.clear.ghi});
    }
    return check_orientation(readings, step, roof, place, sun::Turbidity(3.0))->better_mount;
  };
  EXPECT_FALSE(better_mount(roof));
  EXPECT_TRUE(better_mount({.mount = roof.mount, .response = kUnclipped}));
}

TEST(Bifacial, UprightRowsHaveASecondPeakWithTheSunBehindThem) {
  const Location place{48, 0};
  Plant fence{.mount = FixedMount{90, 90}, .response = kUnclipped, .ground_coverage = 0.2};
  const Time morning = testing::at("2025-06-13T09:00Z");
  const Time afternoon = testing::at("2025-06-13T16:00Z");
  EXPECT_LT(clear_power(fence, place, afternoon), 0.3 * clear_power(fence, place, morning));
  fence.bifaciality = 1;
  EXPECT_NEAR(clear_power(fence, place, afternoon) / clear_power(fence, place, morning), 1, 0.06);
}

TEST(Bifacial, AMeasuredGtiIsTheFrontsAndBringsTheBacksLight) {
  const Plant plant{.mount = FixedMount{30, 180}, .bifaciality = 0.8};
  const sun::Interval noon(testing::at("2025-06-13T12:00Z"), std::chrono::hours{1});
  const Exposure exposure = expose(plant, noon, sun::Observer({48, 0}), 3);
  const auto light = exposure.from_ghi(700);
  EXPECT_GT(light.rear, 40);
  EXPECT_NEAR(exposure.from_gti(light.total()).rear, light.rear, 0.01);
}

TEST(Response, SnowTakesItsShareOfTheFrontsBeforeClipping) {
  const Location place{48, 0};
  const Time noon = testing::at("2025-03-13T12:00Z");
  Plant plant{.mount = FixedMount{30, 180}, .response = kUnclipped};
  const double clean = clear_power(plant, place, noon);
  plant.response.clip_mw = 0.8 * clean;
  EXPECT_NEAR(clear_power(plant, place, noon, {.snow_loss = 0.5}), clean / 2, 1e-9);
  EXPECT_EQ(clear_power(plant, place, noon, {.snow_loss = 1}), 0);
  plant.bifaciality = 0.8;
  EXPECT_GT(clear_power(plant, place, noon, {.snow_loss = 1}), 0.02 * clean);
}

}  // namespace
}  // namespace pampero::pv
