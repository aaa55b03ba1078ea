#include "core/resample.h"

#include "tests/support/files.h"

namespace pampero {
namespace {

using std::chrono::minutes;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::IsNan;

Table evenly_spaced(std::string_view first, minutes interval, const std::string& name,
                    std::vector<double> values) {
  Table table{.interval = interval};
  for (int i = 0; i < std::ssize(values); ++i)
    table.time.push_back(testing::at(first) + i * interval);
  table.columns[name] = std::move(values);
  return table;
}

TEST(Resample, TheRowStampedOnTheHourBelongsToTheHourThatItEnds) {
  const Table hours =
      resample(evenly_spaced("2020-04-01T12:30Z", minutes{30}, "ghi", {1, 3, 10, 30}), minutes{60});
  EXPECT_THAT(hours.time,
              ElementsAre(testing::at("2020-04-01T13:00Z"), testing::at("2020-04-01T14:00Z")));
  EXPECT_THAT(hours.columns.at("ghi"), ElementsAre(2, 20));
}

TEST(Resample, ThreeQuartersOfAStepAreEnoughAndHalfIsNot) {
  const Table hours = resample(evenly_spaced("2020-04-01T12:15Z", minutes{15}, "ghi",
                                             {3, kMissing, 6, 9, 1, kMissing, kMissing, 1}),
                               minutes{60});
  EXPECT_THAT(hours.columns.at("ghi"), ElementsAre(6));
}

TEST(Resample, ARowThatStraddlesTwoStepsIsShared) {
  const Table quarters =
      resample(evenly_spaced("2020-04-01T12:10Z", minutes{10}, "power", {3, 6, 9}), minutes{15});
  EXPECT_THAT(quarters.columns.at("power"), ElementsAre(4, 8));
}

TEST(Resample, WindsEitherSideOfNorthAverageToNorth) {
  const Table hour = resample(
      evenly_spaced("2020-04-01T12:30Z", minutes{30}, "wind_direction", {350, 20}), minutes{60});
  EXPECT_THAT(hour.columns.at("wind_direction"), ElementsAre(DoubleNear(5, 1e-9)));
}

TEST(Resample, HoursOfAHalfHourZoneStayAsTheyAre) {
  const Table india = evenly_spaced("2020-04-01T12:30Z", minutes{60}, "ghi", {1, 2});
  EXPECT_EQ(resample(india, minutes{60}).time, india.time);
}

TEST(Resample, InstantsBecomeTrapezoids) {
  const Table means =
      instants_to_means(evenly_spaced("2020-04-01T12:00Z", minutes{30}, "ghi", {10, 20, 40}));
  EXPECT_THAT(means.columns.at("ghi"), ElementsAre(IsNan(), 15, 30));
}

TEST(Resample, TheUsualIntervalIgnoresGapsAndAWanderingClock) {
  std::vector<Time> times;
  for (const int second : {0, 601, 1199, 1800, 9000}) times.push_back(from_seconds(second));
  EXPECT_EQ(usual_interval(times), minutes{10});
}

}  // namespace
}  // namespace pampero
