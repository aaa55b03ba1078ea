#include <gtest/gtest.h>

#include <cmath>

#include "sun/interval.h"
#include "sun/transposition.h"
#include "tests/support/files.h"

namespace pampero::sun {
namespace {

using testing::at;

TEST(Position, MatchesTheWorkedExampleOfRedaAndAndreas) {
  const Position sun = position(at("2003-10-17T19:30:30Z"), {39.742476, -105.1786});
  // Their 50.11162° has 0.0163° of refraction in it.
  EXPECT_NEAR(sun.zenith_deg(), 50.128, 0.01);
  EXPECT_NEAR(sun.azimuth_deg(), 194.34024, 0.01);
  EXPECT_NEAR(sun.orbital_factor, 1 / std::pow(0.9965423, 2), 2e-4);
}

TEST(Position, TheMiddaySunStandsNorthOfUruguay) {
  const Position sun = position(at("2025-06-21T15:50:00Z"), {-31.4, -57});
  EXPECT_GT(sun.north, 0.8);
  EXPECT_NEAR(sun.zenith_deg(), 31.4 + 23.44, 0.05);
}

TEST(AirMass, RunsFromOneOverheadTo38AtTheHorizon) {
  EXPECT_NEAR(air_mass(1), 1, 1e-3);
  EXPECT_NEAR(air_mass(0.5), 1.9943, 1e-3);
  EXPECT_NEAR(air_mass(0), 37.92, 0.01);
  EXPECT_EQ(air_mass(-0.5), air_mass(0));
}

TEST(Esra, GivesTheFormulasValuesOverhead) {
  const Irradiance clear = esra({.cos_zenith = 1}, 3);
  EXPECT_NEAR(clear.dni, 1367 * std::exp(-0.8662 * 3 / 8.26707), 0.2);
  EXPECT_NEAR(clear.dhi, 1367 * 0.0792033 * (0.1081542 + 1.996586 - 1.1082359), 0.01);
  EXPECT_DOUBLE_EQ(clear.ghi, clear.dni + clear.dhi);
}

TEST(Esra, IsBrighterOnAMountainAndDarkAtNight) {
  const Position sun{.cos_zenith = 0.6};
  EXPECT_GT(esra(sun, 3, Observer({0, 0, 3000}).pressure_ratio()).ghi, 1.05 * esra(sun, 3).ghi);
  EXPECT_EQ(esra({.cos_zenith = -0.01}, 3).ghi, 0);
}

TEST(Turbidity, HasEachMonthsValueInItsMiddleAndNoJumpAtNewYear) {
  const Turbidity turbidity({2, 3, 3, 3, 3, 3, 5, 3, 3, 3, 3, 4});
  EXPECT_NEAR(turbidity.at(at("2025-07-17T12:00Z")), 5, 0.05);
  EXPECT_NEAR(turbidity.at(at("2024-12-31T23:00Z")), 3, 0.06);
  EXPECT_NEAR(turbidity.at(at("2025-01-01T00:00Z")), 3, 0.06);
}

TEST(MeanSky, AnEquinoxDayOnTheEquatorAveragesOneOverPi) {
  const MeanSky day = mean_sky(at("2025-03-21T00:00Z"), std::chrono::days{1}, {0, 0});
  EXPECT_NEAR(day.cos_zenith, 1 / std::numbers::pi, 1e-3);
}

TEST(MeanSky, AnIntervalEndsAtItsTime) {
  // The sun rises there at 06:07.
  const Duration hour = std::chrono::hours{1};
  EXPECT_EQ(mean_sky(at("2025-03-20T06:00Z"), hour, {0, 0}).clear.ghi, 0);
  EXPECT_GT(mean_sky(at("2025-03-20T07:00Z"), hour, {0, 0}).clear.ghi, 50);
}

TEST(DiffuseFraction, IsNearlyAllUnderOvercastAndNeverNegative) {
  EXPECT_NEAR(diffuse_fraction(0.1, 1.5), 0.97, 1e-4);
  EXPECT_NEAR(diffuse_fraction(0.7, 2), 0.97 - 1.11 * std::exp(-std::exp(-0.968)), 1e-12);
  EXPECT_EQ(diffuse_fraction(1, 1), 0);
}

TEST(Hdkr, AHorizontalPlaneGetsTheGhi) {
  const Position sun{.east = 0.6, .cos_zenith = 0.8};
  EXPECT_NEAR(hdkr(700, 200, plane_geometry(sun, Plane{})).total(), 700, 1e-9);
}

TEST(Hdkr, ASunOnTheHorizonCannotMagnifyAWrongReading) {
  const Position sun{.east = 1, .cos_zenith = 1e-4};
  EXPECT_LT(hdkr(50, 0, plane_geometry(sun, Plane::facing(90, 90))).total(), 1500);
}

TEST(AirMass, ItsTableFollowsKastenAndYoungsFormula) {
  for (int hundredths = 0; hundredths <= 9000; ++hundredths) {
    const double zenith = hundredths / 100.0;
    const double up = std::cos(radians(zenith));
    EXPECT_NEAR(air_mass(up) * (up + 0.50572 * std::pow(96.07995 - zenith, -1.6364)), 1, 1e-6);
  }
}

}  // namespace
}  // namespace pampero::sun
