#include "services/gateway/queries.h"
#include "services/gateway/web/export.h"
#include "tests/services/gateway/fixture.h"

namespace pampero::gateway_service {
namespace {

using ::testing::HasSubstr;

class ScheduleTest : public GatewayTest {
 protected:
  ScheduleTest() { request.set_site("d"); }

  /// 48 hours, each uniform between 0 and twice the mean.
  static v1::Forecast long_run(const std::string& site, Time issued, Time known, double mean) {
    v1::Forecast run = hourly_run(site, issued, std::vector(48, mean));
    *run.mutable_known_time() = *run.mutable_created_time() = service::to_proto(known);
    return run;
  }

  v1::GetScheduleResponse schedule() {
    return Queries(config, *store, caller, noon).answer(request);
  }
  double first_power() { return schedule().periods(0).power_mw(); }

  Caller caller{.read = {.everything = true}};
  v1::GetScheduleRequest request;
  const Time midnight = noon - 12h;
};

TEST_F(ScheduleTest, ARunThatStartedBeforeTheGateButCameAfterItIsLeftOut) {
  config.sites[2].horizon = 48h;
  archive(long_run("d", midnight, midnight + 8h, 1));
  archive(long_run("d", midnight + 6h, midnight + 14h, 2));
  EXPECT_EQ(first_power(), 2);
  request.set_issued_by("2025-03-01T12:00Z");
  EXPECT_EQ(first_power(), 1);
  request.set_issued_by("14:30");
  EXPECT_INPUT_ERROR(schedule(), "give that too");
  request.set_day("tomorrow");
  EXPECT_EQ(first_power(), 2);
  request.set_time_zone("Europe/Madrid");
  EXPECT_EQ(first_power(), 1);
  request.set_issued_by("07:00");
  EXPECT_EQ(refusal_of([&] { return schedule(); }), Refusal::Reason::kNotFound);
}

TEST_F(ScheduleTest, ARunWithNoKnownTimeComesItsWeathersDelayAfterItsIssue) {
  config.sites[2].weather->delay = 8h;
  for (const int hour : {0, 6}) {
    archive(hourly_run("d", midnight + hour * 1h, std::vector(48, 1.0 + hour)));
  }
  request.set_issued_by("2025-03-01T12:00Z");
  EXPECT_EQ(first_power(), 1);
}

TEST_F(ScheduleTest, AVersionMadeAfterTheGateDoesNotReplaceTheOneThatStood) {
  archive(long_run("d", midnight, midnight + 8h, 1));
  v1::Forecast again = long_run("d", midnight, midnight + 8h, 2);
  *again.mutable_created_time() = service::to_proto(noon + 1h);
  archive(again);
  EXPECT_EQ(first_power(), 2);
  request.set_issued_by("2025-03-01T12:00Z");
  EXPECT_EQ(first_power(), 1);
}

TEST_F(ScheduleTest, PricesChooseTheLevelAndAPeriodWithoutThemGetsTheMean) {
  archive(long_run("d", noon, noon, 5));
  request.add_price_tables(
      "time,day_ahead,surplus,shortfall\n"
      "2025-03-01T13:00Z,50,30,110\n2025-03-01T14:00Z,50,-10,70\n");
  const auto bid = schedule();
  EXPECT_DOUBLE_EQ(bid.periods(0).power_mw(), 2.5);
  EXPECT_DOUBLE_EQ(bid.periods(1).level(), 0.75);
  EXPECT_EQ(bid.periods(2).power_mw(), 5);
  EXPECT_FALSE(bid.periods(2).has_level());
  EXPECT_THAT(bid.warnings(0), HasSubstr("46 of the 48 periods have no price"));
  caller.read = {.ids = {"a"}};
  EXPECT_EQ(refusal_of([&] { return schedule(); }), Refusal::Reason::kForbidden);
}

TEST_F(ScheduleTest, APortfoliosBidIsItsOwnQuantileInBothFormats) {
  config.market.parties = {.sender = "10X-SENDER-----A",
                           .receiver = "10X-RECEIVER---B",
                           .bidding_zone = "10Y-ZONE-------C"};
  archive(long_run("a", noon, noon, 4));
  archive(long_run("b/<c>", noon, noon, 6));
  v1::Forecast total = long_run("north", noon, noon, 10);
  for (v1::Step& step : *total.mutable_steps()) step.set_quantiles(0, 7.25);
  archive(total);
  const auto exported = [&](const std::string& format) {
    return export_schedule(config, *store, caller.read,
                           {{"site", "north"}, {"quantile", "0.25"}, {"format", format}}, {}, noon)
        .text;
  };
  EXPECT_THAT(exported("csv"), HasSubstr(",7.25,7.25,0.25\n"));
  EXPECT_THAT(exported("entsoe"), HasSubstr("<quantity>7.25</quantity>"));
}

}  // namespace
}  // namespace pampero::gateway_service
