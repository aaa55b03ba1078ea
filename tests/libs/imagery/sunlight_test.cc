#include "imagery/sunlight.h"

#include <gtest/gtest.h>

#include <cmath>

namespace pampero::imagery {
namespace {

TEST(Sunlight, MatchesTheSunsPositionAtEveryPixelAndIsMissingInSpace) {
  const Time time = parse_time("2025-06-21T20:40:00Z").value();
  for (const Sweep sweep : {Sweep::kX, Sweep::kY}) {
    // An odd width, for the lanes left over after whole vectors.
    const Grid grid{{.sweep = sweep}, {-0.155, 0.155}, {0.0061, -0.0061}, 51, 51};
    const Sunlight sunlight(grid, time);
    std::vector<float> cosines(grid.columns);
    for (int row = 0; row < grid.rows; ++row) {
      sunlight.cos_zenith(row, cosines);
      for (int column = 0; column < grid.columns; ++column) {
        const auto place = grid.location({1.0 * column, 1.0 * row});
        ASSERT_EQ(std::isnan(cosines[column]), !place);
        if (!place) continue;
        // On the limb a line of sight grazes the Earth, and floats place it less well.
        const double tolerance = grid.projection.view(*place).zenith_deg < 80 ? 1e-4 : 3e-3;
        ASSERT_NEAR(cosines[column], sun::position(time, *place).cos_zenith, tolerance);
      }
    }
  }
}

}  // namespace
}  // namespace pampero::imagery
