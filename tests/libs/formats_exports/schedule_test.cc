#include "formats/exports/schedule.h"

#include "formats/exports/a69.h"
#include "tests/support/files.h"

namespace pampero::formats {
namespace {

using std::chrono::minutes;
using ::testing::DoubleEq;
using ::testing::ElementsAre;
using ::testing::IsNan;

v1::Forecast run_of(std::string_view issued, minutes step, const std::vector<double>& means) {
  v1::Forecast run;
  run.set_site("=plant");
  run.set_variable(v1::VARIABLE_POWER);
  Time time = testing::at(issued);
  run.mutable_issue_time()->set_seconds(to_seconds(time));
  run.mutable_step()->set_seconds(Duration{step}.count());
  for (const double mean : means) {
    v1::Step* added = run.add_steps();
    added->mutable_valid_time()->set_seconds(to_seconds(time += step));
    added->set_mean(mean);
  }
  return run;
}

TEST(Schedule, TenMinuteStepsShareTheirEnergyAmongQuarters) {
  const std::vector runs{run_of("2026-03-02T11:50Z", minutes{10}, {99, 3, 6, 9, 99})};
  const Schedule schedule = make_schedule(runs, {.resolution = minutes{15}});
  EXPECT_EQ(schedule.start, testing::at("2026-03-02T12:00Z"));
  EXPECT_THAT(schedule.power_mw, ElementsAre(DoubleEq(4), DoubleEq(8)));
}

TEST(Schedule, TheNewestRunBeforeGateClosureHolds) {
  const std::vector runs{run_of("2026-03-02T13:00Z", minutes{60}, {2}),
                         run_of("2026-03-02T12:00Z", minutes{60}, {1, 1, 1})};
  EXPECT_THAT(make_schedule(runs, {}).power_mw, ElementsAre(1, 2, 1));
  EXPECT_THAT(make_schedule(runs, {.issued_by = testing::at("2026-03-02T12:59Z")}).power_mw,
              ElementsAre(1, 1, 1));
}

TEST(Schedule, DaysHaveTheHoursThatTheirZoneGivesThem) {
  const auto periods = [](std::string_view issued, std::string_view day, const std::string& zone) {
    const std::vector runs{run_of(issued, minutes{60}, std::vector(72, 1.0))};
    return make_schedule(runs, {.time_zone = zone, .day = to_day(day)}).power_mw.size();
  };
  EXPECT_EQ(periods("2026-03-28", "2026-03-29", "Europe/Madrid"), 23U);
  EXPECT_EQ(periods("2026-10-24", "2026-10-25", "Europe/Madrid"), 25U);
  // Chile's clocks jump at midnight, so that this day starts at 01:00.
  EXPECT_EQ(periods("2023-09-02", "2023-09-03", "America/Santiago"), 23U);
}

TEST(Schedule, HoursInIndiaStartOnTheHalfHourOfUtc) {
  const std::vector runs{run_of("2026-03-02T12:00Z", minutes{60}, {2, 4})};
  const std::vector schedules{make_schedule(runs, {.time_zone = "Asia/Kolkata"})};
  EXPECT_EQ(to_schedule_csv(schedules, "Asia/Kolkata"),
            "site,period,start,end,power_mw,energy_mwh\n"
            "'=plant,19,2026-03-02T18:00:00+05:30,2026-03-02T19:00:00+05:30,3,3\n");
}

TEST(Schedule, APeriodThatIsNotWhollyForecastIsMissingAndNotZero) {
  const std::vector runs{run_of("2026-03-02T12:00Z", minutes{30}, {1, 1, 1}),
                         run_of("2026-03-02T14:00Z", minutes{30}, {2, 2})};
  EXPECT_THAT(make_schedule(runs, {}).power_mw, ElementsAre(1, IsNan(), 2));
}

TEST(Schedule, BadRequestsAreRefused) {
  const std::vector runs{run_of("2026-03-02T12:00Z", minutes{60}, {1})};
  EXPECT_INPUT_ERROR(make_schedule(runs, {.resolution = minutes{20}}), "15m, 30m or 60m");
  EXPECT_INPUT_ERROR(make_schedule(runs, {.time_zone = "Mars/Olympus"}), "not a time zone");
  EXPECT_INPUT_ERROR(make_schedule(runs, {.day = to_day("2026-03-05")}), "cover no whole period");
  const std::vector<PlantSchedule> plants{{Production::kSolar, make_schedule(runs, {})}};
  EXPECT_INPUT_ERROR(to_a69(plants, {.parties = {.sender = "<script>"}}), "sender");
}

}  // namespace
}  // namespace pampero::formats
