#include "core/time.h"

#include <gtest/gtest.h>

namespace pampero {
namespace {

using namespace std::chrono_literals;

TEST(Time, ReadsOffsetsAndPrintsUtc) {
  EXPECT_EQ(to_seconds(*parse_time("2020-04-01T12:30:00Z")), 1'585'744'200);
  EXPECT_EQ(format_time(*parse_time("2020-04-01T09:30-03:00")), "2020-04-01T12:30:00Z");
  EXPECT_EQ(format_time(*parse_time("2020-02-29")), "2020-02-29T00:00:00Z");
}

TEST(Time, RefusesAClockTimeWithNoZone) {
  for (const char* text : {"2020-04-01T12:30:00", "2021-02-29", "infinite-future", "noon", ""}) {
    EXPECT_FALSE(parse_time(text)) << text;
  }
}

TEST(Time, DurationsNeedAUnit) {
  EXPECT_EQ(parse_duration("1h30m"), 90min);
  EXPECT_EQ(parse_duration("1.5 H"), 90min);
  EXPECT_EQ(parse_duration("10min"), 10min);
  EXPECT_EQ(parse_duration("7d"), 168h);
  for (const char* text : {"10", "-1h", "h", "1y", "", "99999999999999d"}) {
    EXPECT_FALSE(parse_duration(text)) << text;
  }
  EXPECT_EQ(format_duration(90min), "90m");
}

TEST(Time, RoundsToStepsOnBothSidesOf1970) {
  EXPECT_EQ(floor_to(from_seconds(-1), 10min), from_seconds(-600));
  EXPECT_EQ(ceil_to(from_seconds(1), 10min), from_seconds(600));
  EXPECT_EQ(ceil_to(from_seconds(600), 10min), from_seconds(600));
}

}  // namespace
}  // namespace pampero
