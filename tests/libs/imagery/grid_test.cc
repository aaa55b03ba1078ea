#include "imagery/grid.h"

#include <gtest/gtest.h>

#include <cmath>

namespace pampero::imagery {
namespace {

constexpr Projection kGoesEast;
constexpr Projection kMeteosat{9.5, 35'785'831, 6'378'169, 6'356'583.8, Sweep::kY};
constexpr Location kSalto{-31.2807, -57.9171};
constexpr Grid kDisk{kGoesEast, {-0.151858, 0.151858}, {28e-6, -28e-6}, 10'848, 10'848};

// The expected angles and distances in this file are PROJ's.
TEST(Projection, AgreesWithProjForBothSweepAxes) {
  const std::vector<std::tuple<Projection, Location, ScanAngles>> cases{
      {kGoesEast, kSalto, {0.043177913669708, -0.088875461534100}},
      {kGoesEast, {33.846162, -84.690932}, {-0.024051999803827, 0.095339999331934}},
      {kMeteosat, {51.5, -0.1}, {-0.017349552227908, 0.129174599380173}},
      {kMeteosat, {-20, 55}, {0.112182689931208, -0.056679817061913}}};
  for (const auto& [projection, place, angles] : cases) {
    EXPECT_NEAR(projection.angles(place).value().x, angles.x, 1e-10);
    EXPECT_NEAR(projection.angles(place).value().y, angles.y, 1e-10);
    EXPECT_NEAR(projection.location(angles).value().latitude, place.latitude, 1e-7);
    EXPECT_NEAR(projection.location(angles).value().longitude, place.longitude, 1e-7);
  }
}

TEST(Projection, SeesNothingBehindTheLimbOrInSpace) {
  EXPECT_TRUE(kGoesEast.angles({0, 6}));
  EXPECT_FALSE(kGoesEast.angles({0, 7}));
  EXPECT_FALSE(kGoesEast.angles({0, 105}));
  EXPECT_FALSE(kGoesEast.location({0.12, 0.12}));
}

TEST(Projection, GivesTheDirectionToTheSatellite) {
  EXPECT_NEAR(kGoesEast.view(kSalto).zenith_deg, 40.881443, 1e-5);
  EXPECT_NEAR(kGoesEast.view(kSalto).azimuth_deg, 329.357528, 1e-5);
}

TEST(Projection, ShowsAHighCloudFartherFromTheSatellite) {
  const auto top = kGoesEast.angles({kSalto.latitude, kSalto.longitude, 10'000}).value();
  const Location seen = kGoesEast.location(top).value();
  const double south_km = 10 * std::tan(radians(40.88)) * std::cos(radians(329.36));
  EXPECT_NEAR((kSalto.latitude - seen.latitude) * 110.9, south_km, 0.05);
  EXPECT_GT(seen.longitude, kSalto.longitude);
}

TEST(Grid, PixelsGrowAwayFromTheNadir) {
  const PixelSize size = kDisk.pixel_size(kDisk.pixel(kSalto).value());
  EXPECT_NEAR(kDisk.nadir_pixel_km(), 1.002, 0.001);
  EXPECT_NEAR(size.column_km, 1.1106, 0.005);
  EXPECT_NEAR(size.row_km, 1.3174, 0.005);
}

TEST(Grid, AWindowHoldsItsBoundsAndMarginAndLittleMore) {
  const Bounds uruguay{.south = -35, .north = -30, .west = -58.5, .east = -53};
  const Grid part = kDisk.cropped(kDisk.window(uruguay, 111.2));
  for (const Location corner : {Location{-36, -59.6}, {-29, -59.6}, {-36, -51.9}, {-29, -51.9}}) {
    EXPECT_TRUE(part.contains(part.pixel(corner).value()));
  }
  EXPECT_FALSE(part.contains(part.pixel({-28.5, -56}).value()));
  EXPECT_LT(part.whole().area(), 900 * 650);
}

TEST(Grid, AWindowMayCrossTheDateLine) {
  Grid west = kDisk;
  west.projection.longitude = -137;
  const Grid fiji = west.cropped(west.window({-20, -15, 177, -178}, 0));
  EXPECT_TRUE(fiji.contains(fiji.pixel({-17, 180}).value()));
  EXPECT_LT(fiji.columns, 600);
}

TEST(Grid, AWindowOnTheFarSideIsEmpty) {
  EXPECT_TRUE(kDisk.window({20, 30, 100, 110}, 300).empty());
}

TEST(Grid, BinnedHalfKilometrePixelsAreTheKilometreGrid) {
  const Grid fine{kGoesEast, {-0.151865, 0.151865}, {14e-6F, -14e-6F}, 21'696, 21'696};
  EXPECT_EQ(fine.binned(2), kDisk);
  EXPECT_NE(kDisk.cropped({0, 0, 100, 100}), kDisk.cropped({1, 0, 100, 100}));
}

}  // namespace
}  // namespace pampero::imagery
