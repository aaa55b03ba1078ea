#include "formats/forecasts/cells.h"

#include <gtest/gtest.h>

#include <array>
#include <cstdio>

#include "core/random.h"

namespace pampero::formats {
namespace {

void expect_as_printf(double value) {
  std::array<char, 40> expected{};
  ASSERT_GT(std::snprintf(expected.data(), expected.size(), ",%g", value), 0);
  std::string row;
  append_number(row, value);
  EXPECT_EQ(row, expected.data());
}

TEST(Cells, NumbersAreThoseOfPrintf) {
  Random random("cells");
  for (int i = 0; i < 200'000; ++i) expect_as_printf(std::pow(10, 13 * random.uniform() - 6));
  for (int decade = -6; decade <= 7; ++decade) {
    for (const double digits : {1.0, 1.5, 9.999995, 9.9999949, 1.000005, 1.234565, 1.234575}) {
      const double value = digits * std::pow(10, decade);
      for (const double near :
           {value, std::nextafter(value, 0), std::nextafter(value, 1e9), -value})
        expect_as_printf(near);
    }
  }
  expect_as_printf(0);
}

TEST(Cells, AMissingNumberIsEmpty) {
  std::string row;
  append_number(row, kMissing);
  EXPECT_EQ(row, ",");
}

}  // namespace
}  // namespace pampero::formats
