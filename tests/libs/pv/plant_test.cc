#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "core/random.h"
#include "pv/fit_response.h"
#include "pv/orientation.h"
#include "pv/quadratic.h"
#include "tests/support/files.h"

namespace pampero::pv {
namespace {

using testing::at;

constexpr Location kSalto{-31.4, -57.9};
constexpr Duration kHour = std::chrono::hours{1};
const Plant kNameplate{.mount = FixedMount{25, 0}, .response = {.yield_mw = 10.8, .clip_mw = 10}};

Exposure exposure_at(const Mount& mount, Time end) {
  return expose(mount, 0.2, sun::Interval(end, kHour), sun::Observer(kSalto), 3.5);
}

struct History {
  std::vector<Record> records;
  std::vector<PowerReading> readings;
};

/// A simulated plant under a sky that is clear half of the time, with 1% of noise on its meter.
History simulate(const Plant& plant, int days) {
  Random random(3);
  History history;
  for (int hour = 0; hour < 24 * days; ++hour) {
    const Time end = at("2025-06-01") + hour * kHour;
    const Exposure exposure = exposure_at(plant.mount, end);
    if (exposure.sky.clear.ghi <= 0) continue;
    const double ghi = exposure.sky.clear.ghi * std::min(0.2 + 1.6 * random.uniform(), 1.0);
    const Air air{.temperature = 5 + 25 * random.uniform()};
    const auto light = exposure.from_ghi(ghi);
    const double power =
        std::min(plant.response.power(light, exposure, air) * (1 + 0.01 * random.normal()),
                 plant.response.clip_mw);
    history.records.push_back({end, exposure, light, air, power});
    history.readings.push_back({end, power, ghi});
  }
  return history;
}

TEST(Response, GivesItsYieldAtStandardConditionsAndClipsAbove) {
  const Exposure square_on{.cos_incidence = 1};
  const Response response{.yield_mw = 8, .clip_mw = 9};
  const Air cooling_to_25{.temperature = -15, .wind_speed = 0};
  EXPECT_NEAR(response.power({.beam = 1000}, square_on, cooling_to_25), 8, 1e-9);
  EXPECT_NEAR(response.power({.beam = 1000}, square_on, {5, 0}), 8 * (1 - 0.0037 * 20), 1e-9);
  EXPECT_EQ(response.power({.beam = 1300}, square_on, cooling_to_25), 9);
  EXPECT_EQ(response.power({}, square_on, {}), 0);
}

TEST(Exposure, AMeasuredGtiLeadsBackToItsGhi) {
  const Exposure exposure = exposure_at(kNameplate.mount, at("2025-06-21T14:00Z"));
  for (const double ghi : {30.0, 200.0, 420.0}) {
    EXPECT_NEAR(exposure.ghi_behind(exposure.from_ghi(ghi).total()), ghi, 0.01);
  }
}

TEST(Exposure, MoreGhiIsNeverLessLightOnPanelsThatFaceTheSun) {
  const Exposure exposure = exposure_at(kNameplate.mount, at("2025-06-21T12:00Z"));
  for (int ghi = 0; ghi < 400; ++ghi) {
    EXPECT_LE(exposure.from_ghi(ghi).total(), exposure.from_ghi(ghi + 1).total()) << ghi;
  }
}

TEST(Tracker, RowsThatDoNotBacktrackShadeEachOther) {
  const sun::Position low{.east = std::cos(radians(10)), .cos_zenith = std::sin(radians(10))};
  const Tracker full{.max_angle_deg = 90, .ground_coverage = 0.5, .backtracking = false};
  EXPECT_NEAR(rotation_deg(full, low), -80, 1e-9);
  EXPECT_NEAR(sunlit_share(full, low), std::sin(radians(10)) / 0.5, 1e-9);
  EXPECT_EQ(sunlit_share(Tracker{}, low), 1);
}

TEST(Quadratic, RecoversLaJacintasPublishedCurve) {
  const Quadratic published{50, 0.0545, 1032.6};
  EXPECT_NEAR(published.power(1032.59), 50, 1e-3);
  std::vector<double> gti;
  std::vector<double> power;
  for (int x = 0; x < 1200; x += 7) {
    gti.push_back(x);
    power.push_back(published.power(x));
  }
  const Quadratic fitted = fit_quadratic(gti, power, 50).value();
  EXPECT_NEAR(fitted.slope, 0.0545, 1e-4);
  EXPECT_NEAR(fitted.threshold, 1032.6, 1);
  EXPECT_LT(validate_quadratic(gti, power, 50), 0.02);
}

TEST(FitResponse, FindsThePlantsTermsThroughPartialOutages) {
  Plant real = kNameplate;
  real.response = {
      .yield_mw = 9, .clip_mw = 10, .temperature_coefficient = -0.0046, .row_shade = 0.3};
  auto records = simulate(real, 200).records;
  for (std::size_t i = 0; i < records.size(); ++i) {
    if (i / 100 % 5 == 0) records[i].power *= 0.7;
  }
  const Response fitted = fit_response(records, kHour, kNameplate.response);
  EXPECT_NEAR(fitted.yield_mw, 9, 0.1);
  EXPECT_NEAR(fitted.temperature_coefficient, -0.0046, 0.0003);
  EXPECT_NEAR(fitted.row_shade, 0.3, 0.05);
}

TEST(FindClipping, TellsAnInvertersLimitFromClearNoons) {
  Plant plant = kNameplate;
  EXPECT_FALSE(find_clipping(simulate(plant, 120).records));
  plant.response.clip_mw = 7.5;
  EXPECT_NEAR(find_clipping(simulate(plant, 120).records).value(), 7.5, 0.01);
}

std::optional<Mount> mount_suggested_for(const Mount& real, bool with_ghi) {
  Plant plant = kNameplate;
  plant.mount = real;
  auto readings = simulate(plant, 90).readings;
  if (!with_ghi) {
    for (auto& reading : readings) reading.ghi = kMissing;
  }
  return check_orientation(readings, kHour, kNameplate, kSalto, {}).value().better_mount;
}

TEST(Orientation, FindsAWrongMountWithOrWithoutAPyranometer) {
  for (const bool with_ghi : {true, false}) {
    EXPECT_FALSE(mount_suggested_for(kNameplate.mount, with_ghi));
    const auto east =
        std::get<FixedMount>(mount_suggested_for(FixedMount{30, 60}, with_ghi).value());
    EXPECT_NEAR(east.tilt_deg, 30, 10);
    EXPECT_NEAR(east.azimuth_deg, 60, 15);
    EXPECT_TRUE(std::holds_alternative<Tracker>(mount_suggested_for(Tracker{}, with_ghi).value()));
  }
}

}  // namespace
}  // namespace pampero::pv
