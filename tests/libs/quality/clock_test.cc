#include "quality/clock.h"

#include <functional>

#include "core/random.h"
#include "sun/interval.h"
#include "tests/support/files.h"

namespace pampero::quality {
namespace {

using std::chrono::minutes;

constexpr Location kSydney{-33.9, 151.2};

/// Simulated hours under random cloud, from a clock that is `ahead` of the true time.
Table cloudy_days(int days, const std::function<minutes(int day)>& ahead) {
  Random random(7);
  Table table{.interval = minutes{60}};
  for (int hour = 0; hour < 24 * days; ++hour) {
    const Time stamp = testing::at("2020-09-01T14:00Z") + hour * table.interval;
    const auto sky = sun::mean_sky(stamp - ahead(hour / 24), table.interval, kSydney);
    table.time.push_back(stamp);
    table.columns["ghi"].push_back(sky.clear.ghi * (0.3 + 0.7 * random.uniform()) - 2);
  }
  return table;
}

TEST(Clock, ATrueClockUnderCloudPasses) {
  EXPECT_FALSE(check_clock(cloudy_days(60, [](int) { return minutes{0}; }), kSydney));
}

TEST(Clock, StampsAtTheStartOfTheHourAndLocalTimeAreFound) {
  for (const minutes ahead : {minutes{-60}, minutes{30}, minutes{600}}) {
    const auto fault = check_clock(cloudy_days(10, [&](int) { return ahead; }), kSydney);
    ASSERT_TRUE(fault) << ahead.count();
    EXPECT_NEAR(to_minutes(fault->offset), ahead.count(), 10);
    EXPECT_FALSE(fault->change);
  }
}

TEST(Clock, DaylightSavingThatNobodyMentionedIsDated) {
  const auto fault =
      check_clock(cloudy_days(90, [](int day) { return minutes{day < 33 ? 0 : 60}; }), kSydney);
  ASSERT_TRUE(fault && fault->change);
  EXPECT_NEAR(to_minutes(fault->offset), 0, 10);
  EXPECT_NEAR(to_minutes(fault->change->offset), 60, 10);
  EXPECT_NEAR(to_hours(fault->change->at - testing::at("2020-10-05")), 0, 36);
}

}  // namespace
}  // namespace pampero::quality
