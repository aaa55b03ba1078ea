#include "formats/exports/schedule.h"

#include <cmath>

#include "core/distribution.h"
#include "formats/exports/a69.h"
#include "tests/support/files.h"

namespace pampero::formats {
namespace {

using std::chrono::minutes;
using ::testing::DoubleEq;
using ::testing::DoubleNear;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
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

TEST(Schedule, TheNewestRunHolds) {
  const std::vector runs{run_of("2026-03-02T13:00Z", minutes{60}, {2}),
                         run_of("2026-03-02T12:00Z", minutes{60}, {1, 1, 1})};
  EXPECT_THAT(make_schedule(runs, {}).power_mw, ElementsAre(1, 2, 1));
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

/// Steps that are each uniform between 0 and 10 MW.
v1::Forecast uniform_run(minutes step, int count) {
  v1::Forecast run = run_of("2026-03-02T12:00Z", step, std::vector(count, 5.0));
  run.set_capacity_mw(10);
  for (const double level : {0.1, 0.5, 0.9}) {
    run.add_quantile_levels(level);
    for (v1::Step& one : *run.mutable_steps()) one.add_quantiles(10 * level);
  }
  return run;
}

/// For the hours from noon on.
scores::PriceSeries hourly_prices(const std::vector<scores::Prices>& hours) {
  scores::PriceSeries series;
  Time time = testing::at("2026-03-02T12:00Z");
  for (const scores::Prices& prices : hours) {
    const Time end = time + minutes{60};
    series.day_ahead.set(time, end, prices.day_ahead);
    series.surplus.set(time, end, prices.surplus);
    series.shortfall.set(time, end, prices.shortfall);
    time = end;
  }
  return series;
}

auto about(double value) { return DoubleNear(value, 1e-5); }

TEST(Bid, ALevelBeyondTheForecastsOwnIsExtrapolatedWithAWarning) {
  const std::vector runs{uniform_run(minutes{60}, 1)};
  const Schedule within = make_schedule(runs, {.quantile = 0.4});
  EXPECT_THAT(within.power_mw, ElementsAre(about(4)));
  EXPECT_THAT(within.warnings, IsEmpty());
  const Schedule beyond = make_schedule(runs, {.quantile = 0.97});
  EXPECT_THAT(beyond.power_mw, ElementsAre(about(9.7)));
  EXPECT_THAT(beyond.warnings, ElementsAre(HasSubstr("extrapolated")));
}

TEST(Bid, AStepsOwnDistributionGoesBeforeItsQuantiles) {
  std::vector runs{uniform_run(minutes{60}, 1)};
  for (const double score : level_scores()) runs[0].mutable_steps(0)->add_distribution(5 + score);
  // A standard normal distribution has a quarter of its mass below -0.67449.
  EXPECT_THAT(make_schedule(runs, {.quantile = 0.25}).power_mw, ElementsAre(about(5 - 0.67449)));
}

TEST(Bid, EachPeriodGetsTheLevelOfItsOwnPrices) {
  const std::vector runs{uniform_run(minutes{60}, 6)};
  const auto prices =
      hourly_prices({{50, 30, 110}, {-20, -80, 0}, {50, 50, 50}, {50, 40, 40}, {50, 60, 60}});
  const Schedule bid = make_schedule(runs, {.prices = &prices});
  EXPECT_THAT(bid.power_mw, ElementsAre(about(2.5), about(7.5), 5, about(10), about(0), 5));
  EXPECT_THAT(bid.levels, ElementsAre(about(0.25), about(0.75), IsNan(), 1, 0, IsNan()));
  EXPECT_THAT(bid.warnings, ElementsAre(HasSubstr("1 of the 6 periods have no price"),
                                        HasSubstr("2 of the 6 periods get the least or the most")));
}

TEST(Bid, StepsAreAddedAlongTheirPaths) {
  std::vector runs{uniform_run(minutes{30}, 2)};
  const Schedule without = make_schedule(runs, {.quantile = 0.2});
  EXPECT_THAT(without.power_mw, ElementsAre(about(2)));
  EXPECT_THAT(without.warnings, ElementsAre(HasSubstr("no paths")));

  // Independent halves: the hour's mean is triangular, with 2 (x / 10)^2 below x.
  constexpr int kSide = 40;
  for (int first = 0; first < kSide; ++first) {
    for (int second = 0; second < kSide; ++second) {
      runs[0].mutable_steps(0)->add_paths(first + 0.01F * second);
      runs[0].mutable_steps(1)->add_paths(second + 0.01F * ((7 * first) % kSide));
    }
  }
  const Schedule with = make_schedule(runs, {.quantile = 0.2});
  EXPECT_THAT(with.power_mw, ElementsAre(DoubleNear(10 * std::sqrt(0.1), 0.06)));
  EXPECT_THAT(with.warnings, IsEmpty());
}

TEST(Bid, WhatCannotBeBidIsRefused) {
  const std::vector runs{uniform_run(minutes{60}, 1)};
  const auto prices = hourly_prices({{50, 30, 110}});
  EXPECT_INPUT_ERROR(make_schedule(runs, {.quantile = 40}), "such as 0.4 for 40%");
  EXPECT_INPUT_ERROR(make_schedule(runs, {.quantile = 0.4, .prices = &prices}), "not both");
  const std::vector means{run_of("2026-03-02T12:00Z", minutes{60}, {1})};
  EXPECT_INPUT_ERROR(make_schedule(means, {.quantile = 0.4}), "have no quantiles");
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
