#include <gtest/gtest.h>

#include <map>

#include "core/prediction.h"
#include "tests/services/wind/simulated_farms.h"

namespace pampero::wind_service {
namespace {

class Means {
 public:
  void add(const std::string& name, double value) {
    sums_[name].first += value;
    ++sums_[name].second;
  }

  /// With the default quantiles, whose second and sixth bound 80%.
  template <typename Distribution>
  void add_coverage(const std::string& name, const Distribution& one, double truth) {
    add(name + " 95", one.lower() <= truth && truth <= one.upper());
    add(name + " 80", one.quantiles(1) <= truth && truth <= one.quantiles(5));
  }

  double operator[](const std::string& name) const {
    return sums_.at(name).first / sums_.at(name).second;
  }

 private:
  std::map<std::string, std::pair<double, double>> sums_;
};

void judge_farm(const SimulatedFarms& farms, std::size_t farm, const v1::Forecast& forecast,
                Means& means) {
  std::vector<double> power;
  double energy = 0;
  for (int i = 0; i < 24; ++i) {
    const v1::Step& step = forecast.steps(i);
    const double now = farms.power_mw(farm, service::from_proto(step.valid_time()));
    means.add_coverage("hour", step, now);
    means.add("squared error", std::pow(step.mean() - now, 2));
    means.add("squared error of nielsen", std::pow(step.reference() - now, 2));
    if (i > 0) {
      const bool rose = now - *std::min_element(power.end() - std::min(i, 3), power.end()) >= 20;
      const double probability = step.ramp_up_probability();
      means.add(probability > 0.5 ? "likely ramps" : "unlikely ramps", probability - rose);
    }
    power.push_back(now);
    energy += now;
  }
  means.add_coverage("day", forecast.day_energies(0), energy);
}

void run_for_months(const std::string& method, std::uint64_t seed, Means& means) {
  SimulatedFarms farms("refit_every: 0, paths: 100, horizon: 24h, method: " + method, 2,
                       "portfolios: [{id: both, sites: [a, b]}]", true, seed);
  farms.record(0, 200);
  for (int today = 200; today < 400; ++today) {
    farms.record(today, today + 1);
    const auto second = farms.send(farms.run(today, 1)).at(0);
    const auto first = farms.send(farms.run(today, 0)).at(0);
    farms.tick(day(today), "both");
    const auto totals = farms.harness.take_last_editions(topics::kPortfolioForecasts);
    const auto total =
        std::ranges::max(totals, {}, [](const auto& one) { return one.issue_time().seconds(); });
    judge_farm(farms, 0, first, means);
    judge_farm(farms, 1, second, means);
    for (int i = 0; i < 24; ++i) {
      const Time time = hour(24 * today + i + 1);
      const double truth = farms.power_mw(0, time) + farms.power_mw(1, time);
      means.add_coverage("portfolio", total.steps(i), truth);
      std::vector<double> sums(100);
      std::ranges::transform(first.steps(i).paths(), second.steps(i).paths(), sums.begin(),
                             std::plus{});
      std::ranges::sort(sums);
      means.add("summed paths 80",
                sorted_quantile(sums, 0.1) <= truth && truth <= sorted_quantile(sums, 0.9));
    }
  }
}

// Independent hours would cover about 40% of the days at the 80% level, and independent farms
// 66% of the summed hours.
TEST(WindCoverage, HoursDaysRampsAndPortfoliosAreCalibrated) {
  for (const std::string method : {"monte-carlo", "auto"}) {
    SCOPED_TRACE(method);
    // One history alone is out by about 0.03 through chance.
    Means means;
    for (const std::uint64_t seed : {1, 2, 3}) run_for_months(method, seed, means);
    EXPECT_LT(means["squared error"], 0.3 * means["squared error of nielsen"]);
    EXPECT_NEAR(means["hour 95"], 0.95, 0.02);
    EXPECT_NEAR(means["hour 80"], 0.8, 0.04);
    EXPECT_NEAR(means["day 95"], 0.95, 0.04);
    EXPECT_NEAR(means["day 80"], 0.8, 0.06);
    EXPECT_NEAR(means["portfolio 95"], 0.95, 0.025);
    EXPECT_NEAR(means["portfolio 80"], 0.8, 0.04);
    EXPECT_NEAR(means["summed paths 80"], 0.8, 0.05);
    EXPECT_NEAR(means["likely ramps"], 0, 0.05);
    EXPECT_NEAR(means["unlikely ramps"], 0, 0.02);
  }
}

}  // namespace
}  // namespace pampero::wind_service
