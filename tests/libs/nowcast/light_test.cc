#include <gtest/gtest.h>

#include "nowcast/ground.h"
#include "nowcast/ground_fit.h"
#include "nowcast/irradiance.h"
#include "tests/libs/nowcast/uruguay.h"

namespace pampero::nowcast {
namespace {

using namespace std::chrono_literals;
using namespace pampero::testing;

TEST(Irradiance, FollowsThePublishedFormulas) {
  using enum IrradianceModel;
  const sun::Position sun{.cos_zenith = 0.5};
  const Cover half = cover_of(0.5, 0.2, 0.8);
  EXPECT_NEAR(ghi_under(half, kCimEsra, sun, 1000), 510, 1e-6);
  EXPECT_NEAR(ghi_under(cover_of(0.1, 0.2, 0.8), kCimEsra, sun, 1000), 975, 1e-6);
  EXPECT_NEAR(ghi_under(cover_of(1.1, 0.2, 0.8), kCimEsra, sun, 1000), 45, 1e-6);
  EXPECT_NEAR(ghi_under(half, kHeliosat, sun, 1000), 500, 1e-6);
  EXPECT_NEAR(ghi_under({1.0}, kHeliosat, sun, 1000), 66.7, 0.1);
  // 683.5 × (0.424 + 0.3555 - 0.09775) - 13.248 × 15
  EXPECT_NEAR(ghi_under(half, kJptV2, sun, 0), 267.26, 0.01);
  EXPECT_EQ(ghi_under({2.0, 0.6}, kJptV2, sun, 0), 0);
  EXPECT_EQ(ghi_under(half, kCimEsra, {.cos_zenith = -0.1}, 1000), 0);
}

TEST(Viewpoint, ACloudInLineWithSunAndSatelliteHidesItsOwnShadow) {
  const imagery::Grid grid = uruguay_grid();
  const auto [zenith, azimuth] = grid.projection.view(kCentre);
  const double sine = std::sin(radians(zenith));
  const sun::Position behind{sine * std::sin(radians(azimuth)), sine * std::cos(radians(azimuth)),
                             std::cos(radians(zenith))};
  const imagery::Pixel pixel = Viewpoint::of(grid, kCentre)->shading_pixel(behind, 10);
  EXPECT_NEAR(pixel.column, 96, 0.1);
  EXPECT_NEAR(pixel.row, 96, 0.1);
}

TEST(Viewpoint, ACloudOverheadIsSeenAwayFromTheSatellite) {
  const imagery::Grid grid = uruguay_grid();
  const Location seen =
      *grid.location(Viewpoint::of(grid, kCentre)->shading_pixel({.cos_zenith = 1}, 10));
  const double south_km = (kCentre.latitude - seen.latitude) * 110.9;
  const double east_km = (seen.longitude - kCentre.longitude) * 94.5;
  EXPECT_GT(south_km, 0);
  EXPECT_GT(east_km, 0);
  EXPECT_NEAR(std::hypot(south_km, east_km),
              10 * std::tan(radians(grid.projection.view(kCentre).zenith_deg)), 0.15);
}

class GroundFitting : public ::testing::Test {
 protected:
  [[nodiscard]] GroundTerms terms(Time time) const {
    return place_.ground_terms(place_.observer().position(sun::ephemeris(time)));
  }

  /// Ground that is `scale` times as bright as grassland.
  [[nodiscard]] double truth(Time time, double scale) const {
    return scale * Ground().at({}, terms(time));
  }

  /// The fitted ground at midday, from nine hours of which two were never clear.
  [[nodiscard]] double fitted(double scale, double days) const {
    std::vector<DarkestImage> images;
    for (int hour = -4; hour <= 4; ++hour) {
      const Time time = kMidday + hour * 1h;
      const double cloud = hour == 0 ? 0.06 : hour == 2 ? 0.4 : 0;
      const Scene scene(uniform_sky(truth(time, scale) + cloud, 16), grid_, time, true);
      images.push_back({darken({}, scene, {}), time});
    }
    return Ground(fit_ground(grid_, images, days).coefficients).at({8, 8}, terms(kMidday));
  }

  imagery::Grid grid_ = uruguay_grid(16);
  Viewpoint place_ = *Viewpoint::of(grid_, imagery::Pixel{8, 8});
};

TEST_F(GroundFitting, GrasslandUnderAnOverheadSunIsAPlusB) {
  EXPECT_NEAR(Ground().at({}, place_.ground_terms({.cos_zenith = 1})), 0.1068, 1e-5);
}

TEST_F(GroundFitting, CloudyHoursAreRejected) {
  for (const double scale : {0.4, 1.3, 3.0}) {
    EXPECT_NEAR(fitted(scale, 5), truth(kMidday, scale), 0.006) << scale;
  }
}

TEST_F(GroundFitting, OneBrightDayIsTakenForCloud) {
  EXPECT_NEAR(fitted(3.0, 1), truth(kMidday, 1), 1e-6);
}

TEST_F(GroundFitting, APassingShadowIsNotTheGround) {
  const Scene shaded(uniform_sky(0.05, 16), grid_, kMidday, true);
  EXPECT_EQ(darken({}, shaded, uniform_sky(0.15, 16)).at<std::uint16_t>(3, 3), 1500);
  EXPECT_EQ(darken({}, shaded, uniform_sky(kMissing, 16)).at<std::uint16_t>(3, 3), 500);
}

}  // namespace
}  // namespace pampero::nowcast
