#include "services/portfolio/service.h"

#include <fmt/format.h>

#include "core/random.h"
#include "history/history.h"
#include "service/forecasts.h"
#include "service/topics.h"
#include "tests/harness/harness.h"
#include "tests/support/files.h"

namespace pampero::portfolio_service {
namespace {

using std::chrono::hours;
using std::chrono::minutes;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

const Time kNoon = testing::at("2024-03-20T12:00Z");

/// Plants "p0", "p1", ... at one place, with 10-minute steps, and the hourly farm "w".
class Fleet {
 public:
  explicit Fleet(int plants, bool farm = true, const std::string& keys = "")
      : harness(yaml(plants, farm, keys), {make_handler}) {}

  /// A normal distribution at each step to the site's horizon.
  [[nodiscard]] v1::Forecast forecast(const std::string& id, Time issued, double mean,
                                      double deviation = 2) const {
    const auto& config = harness.config();
    const auto& site = config.site(id);
    auto made =
        service::start_forecast(site, v1::VARIABLE_POWER, "auto", issued, issued, config.quantiles);
    Prediction prediction{mean, mean - 1.96 * deviation, mean + 1.96 * deviation};
    for (const double level : config.quantiles) {
      prediction.quantiles.push_back(mean + deviation * normal_quantile(level));
    }
    for (Duration lead = site.step; lead <= site.horizon; lead += site.step) {
      service::add_step(made, issued + lead, prediction, mean + 1);
    }
    return made;
  }

  /// These give the totals that follow.
  std::vector<v1::Forecast> send(const v1::Forecast& member) {
    harness.send(topics::kPowerForecasts, member.site(), member,
                 service::from_proto(member.issue_time()));
    return harness.take<v1::Forecast>(topics::kPortfolioForecasts);
  }
  std::vector<v1::Forecast> send(const std::string& id, Time issued, double mean,
                                 double deviation = 2) {
    return send(forecast(id, issued, mean, deviation));
  }
  std::vector<v1::Forecast> tick(Time time) {
    v1::Tick tick;
    tick.set_subject("all");
    *tick.mutable_time() = service::to_proto(time);
    harness.send(topics::kTicks, "all", tick, time);
    return harness.take<v1::Forecast>(topics::kPortfolioForecasts);
  }

  /// The same power at each of the site's steps in the hour before `end`.
  void measure(const std::string& id, Time end, double power) {
    const auto& site = harness.config().site(id);
    Table table;
    for (Time time = end - hours{1} + site.step; time <= end; time += site.step) {
      table.time.push_back(time);
      table.columns["power"].push_back(power);
    }
    store::Transaction store(harness.store());
    history::record_measurements(store, site, history::to_measurements(id, table));
    store.commit(end);
  }

  testing::Harness harness;

 private:
  static std::string yaml(int plants, bool farm, const std::string& keys) {
    std::string text = "sites:\n";
    std::vector<std::string> ids;
    for (int i = 0; i < plants; ++i) {
      text += fmt::format(
          "- {{id: {}, kind: pv, capacity_mw: 50, latitude: 0, longitude: 0, "
          "step: 10m, horizon: 3h, measurements: live}}\n",
          ids.emplace_back(fmt::format("p{}", i)));
    }
    if (farm) ids.emplace_back("w");
    text += "- {id: w, kind: wind, capacity_mw: 100, weather: live, measurements: live}\n";
    return text +
           fmt::format("portfolios: [{{id: all, sites: [{}], {}}}]", fmt::join(ids, ", "), keys);
  }
};

double deviation_at(const v1::Step& step) {
  return (step.quantiles(5) - step.quantiles(1)) / 2 / 1.28155;
}

TEST(Portfolio, AddsSunAndWindOfDifferentStepsAndIssueTimes) {
  Fleet fleet(1);
  EXPECT_THAT(fleet.send("w", kNoon - hours{12}, 40, 4), IsEmpty());
  auto plant = fleet.forecast("p0", kNoon + minutes{20}, 20, 0);
  plant.mutable_steps(4)->set_mean(26);  // The ten minutes after 13:00.
  const auto total = fleet.send(plant).back();
  EXPECT_EQ(total.id(), "all/power/auto/2024-03-20T12:20:00Z");
  EXPECT_EQ(total.capacity_mw(), 150);
  EXPECT_EQ(total.fallback_reason(), "");
  ASSERT_EQ(total.steps_size(), 2);
  EXPECT_EQ(service::from_proto(total.steps(0).valid_time()), kNoon + hours{2});
  EXPECT_DOUBLE_EQ(total.steps(0).mean(), 61);
  EXPECT_DOUBLE_EQ(total.steps(0).reference(), 62);
  EXPECT_NEAR(deviation_at(total.steps(1)), 4, 0.01);
}

TEST(Portfolio, PlantsAtOnePlaceErrTogetherAndWindErrsApart) {
  Fleet fleet(2, true);
  fleet.send("w", kNoon, 40, 4);
  // Within the hour, six steps with a correlation of 0.7 keep √0.75 of their deviation.
  fleet.send("p0", kNoon, 20, 1.5 / std::sqrt(0.75));
  EXPECT_NEAR(deviation_at(fleet.send("p1", kNoon, 20, 1.5 / std::sqrt(0.75)).at(0).steps(0)), 5,
              0.01);
}

TEST(Portfolio, AnAbsentMemberIsEstimatedAndNamedAndAStaleOneMarked) {
  Fleet fleet(3, false, "horizon: 1h");
  fleet.send("p0", kNoon - hours{1}, 20);
  const auto total = fleet.send("p1", kNoon, 30).back();
  EXPECT_THAT(total.stale_members(), ElementsAre("p0"));
  EXPECT_THAT(total.absent_members(), ElementsAre("p2"));
  EXPECT_THAT(total.fallback_reason(), HasSubstr("1 of 3 members absent"));
  EXPECT_DOUBLE_EQ(total.steps(0).mean(), 75);
  EXPECT_EQ(total.steps(0).absent_capacity_mw(), 50);
  EXPECT_GT(deviation_at(total.steps(0)), 12);
}

TEST(Portfolio, TotalsGoOnWhenAllPlantsAreSilentAndCountThemAsZeroOnlyAtNight) {
  Fleet fleet(1);
  fleet.send("w", kNoon - hours{12}, 40);
  const auto total = fleet.tick(kNoon).back();
  EXPECT_EQ(service::from_proto(total.issue_time()), kNoon);
  EXPECT_GT(total.steps(0).mean(), 60);
  EXPECT_EQ(total.steps(11).mean(), 40);
  EXPECT_EQ(total.steps(11).absent_capacity_mw(), 0);
}

TEST(Portfolio, ManyMembersMakeOneTotalAndASilentOneIsWaitedForOnce) {
  Fleet fleet(100, false);
  const auto totals_of_round = [&](int round, int plants) {
    std::size_t count = 0;
    for (int i = 0; i < plants; ++i) {
      count += fleet.send(fmt::format("p{}", i), kNoon + minutes{10} * round, 20).size();
    }
    return count;
  };
  EXPECT_EQ(totals_of_round(0, 100), 1);
  EXPECT_EQ(totals_of_round(0, 100), 0);
  EXPECT_EQ(totals_of_round(1, 99), 0);
  EXPECT_EQ(totals_of_round(2, 99), 2);
  EXPECT_EQ(totals_of_round(3, 99), 1);
}

TEST(Portfolio, TheLastTotalsDoNotDependOnTheOrderOfArrival) {
  const auto last_totals = [](std::uint64_t seed) {
    Fleet fleet(2);
    std::vector<std::function<std::vector<v1::Forecast>()>> events;
    for (int i = 0; i < 13; ++i) {
      const Time time = kNoon + minutes{10} * i;
      events.emplace_back([&, time, i] { return fleet.send("p0", time, 10 + i); });
      if (i != 4) events.emplace_back([&, time, i] { return fleet.send("p1", time, 30 - i); });
      if (i % 6 == 0) events.emplace_back([&, time, i] { return fleet.send("w", time, 40 + i); });
      if (i % 6 == 0) events.emplace_back([&, time] { return fleet.tick(time); });
    }
    Random random(seed);
    for (std::size_t i = 1; seed != 0 && i < events.size(); ++i) {
      std::swap(events[i], events[random.index(i + 1)]);
    }
    events.emplace_back([&] { return fleet.tick(kNoon + hours{2}); });
    std::map<std::string, std::string> last;
    for (const auto& event : events) {
      for (auto total : event()) {
        total.clear_created_time();
        last[total.id()] = total.SerializeAsString();
      }
    }
    return last;
  };
  const auto in_order = last_totals(0);
  EXPECT_EQ(in_order.size(), 13);
  for (std::uint64_t seed = 1; seed <= 10; ++seed)
    EXPECT_TRUE(last_totals(seed) == in_order) << seed;
}

TEST(Portfolio, ARunCountsOnlyOnceItsDelayHasPassed) {
  testing::Harness harness(
      "sites: [{id: w, kind: wind, capacity_mw: 100, weather: {path: live, delay: 4h}}]\n"
      "portfolios: [{id: all, sites: [w]}]",
      {make_handler});
  Fleet maker(0);
  for (const auto& run :
       {maker.forecast("w", kNoon - hours{24}, 10), maker.forecast("w", kNoon, 70)}) {
    harness.send(topics::kPowerForecasts, "w", run, kNoon);
  }
  for (const int lead : {3, 4}) {
    v1::Tick tick;
    tick.set_subject("all");
    *tick.mutable_time() = service::to_proto(kNoon + hours{lead});
    harness.send(topics::kTicks, "all", tick, kNoon + hours{lead});
    EXPECT_EQ(harness.take<v1::Forecast>(topics::kPortfolioForecasts).back().steps(0).mean(),
              lead == 3 ? 10 : 70);
  }
}

TEST(Portfolio, MeasurementsAreSummedOnceAllMembersHaveThemAndAgainWhenCorrected) {
  Fleet fleet(1);
  const auto summed = [&] {
    fleet.tick(kNoon);
    return fleet.harness.take<v1::Measurements>(topics::kEstimates);
  };
  fleet.measure("p0", kNoon, 12);
  EXPECT_THAT(summed(), IsEmpty());
  fleet.measure("w", kNoon, 30);
  EXPECT_DOUBLE_EQ(summed().at(0).rows(0).power(), 42);
  EXPECT_THAT(summed(), IsEmpty());
  fleet.measure("w", kNoon, 31);
  EXPECT_DOUBLE_EQ(summed().at(0).rows(0).power(), 43);
}

TEST(Portfolio, LearnsFromItsErrorsThatMembersGoTogetherLessThanTheirDistanceSays) {
  Fleet fleet(4, false, "step: 1h, horizon: 1h");
  Random random(1);
  double covered = 0;
  for (int i = 0; i < 24 * 45; ++i) {
    const Time time = kNoon + hours{i};
    std::vector<v1::Forecast> totals;
    double truth = 0;
    for (const auto& id : fleet.harness.config().portfolios[0].sites) {
      totals = fleet.send(id, time, 25, 3);
      const double power = 25 + 3 * random.normal();
      fleet.measure(id, time + hours{1}, power);
      truth += power;
    }
    fleet.tick(time);
    const v1::Step& step = totals.at(0).steps(0);
    if (i >= 24 * 25) covered += step.quantiles(1) <= truth && truth <= step.quantiles(5);
  }
  EXPECT_NEAR(covered / (24 * 20), 0.82, 0.06);  // At first it is 0.97.
}

TEST(Portfolio, BadMembersAndSettingsAreRefused) {
  EXPECT_INPUT_ERROR(Fleet(1, true, "step: 90m"), "multiple of 1h");
  Fleet fleet(1);
  auto forecast = fleet.forecast("p0", kNoon, 20);
  forecast.mutable_steps(0)->add_quantiles(1);
  EXPECT_INPUT_ERROR(fleet.send(forecast), "one quantile for each level");
  forecast.clear_step();
  EXPECT_INPUT_ERROR(fleet.send(forecast), "step");
}

}  // namespace
}  // namespace pampero::portfolio_service
