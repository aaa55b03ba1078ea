#include "tools/bench_wind/replay.h"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

#include "pampero/v1/forecast.pb.h"
#include "pampero/v1/models.pb.h"
#include "replay/hindcast.h"
#include "service/codec.h"
#include "services/portfolio/service.h"
#include "services/wind/service.h"

namespace pampero::bench {
namespace {

/// Holds the forecasts against the measurements. Quantiles stand at 0.1 and 0.9.
class Judge {
 public:
  explicit Judge(std::map<std::string, Table> measured) : measured_(std::move(measured)) {}

  void add_farm(const v1::Forecast& forecast) {
    const Duration step = service::from_proto(forecast.step());
    for (const auto& energy : forecast.day_energies()) {
      double truth = 0;
      for (Time time = service::from_proto(energy.end_time());
           time > service::from_proto(energy.start_time()); time -= step) {
        truth += power(forecast.site(), time) * to_hours(step);
      }
      const Duration span =
          service::from_proto(energy.end_time()) - service::from_proto(energy.start_time());
      if (span == std::chrono::days{1}) cover("a farm's day", energy, truth);
    }
    for (const auto& one : forecast.steps()) {
      cover("a farm's step", one, power(forecast.site(), service::from_proto(one.valid_time())));
      if (one.has_ramp_up_probability()) add_ramp(forecast, one);
    }
  }

  void add_total(const v1::Forecast& forecast) {
    for (const auto& one : forecast.steps()) {
      double truth = 0;
      for (const auto& [id, table] : measured_)
        truth += power(id, service::from_proto(one.valid_time()));
      cover("the portfolio's step", one, truth);
    }
  }

  void print() const {
    for (const auto& [name, sums] : coverage_) {
      fmt::print("{:22} n={:<6} in the 80% interval {:.1f}%, in the 95% one {:.1f}%\n", name,
                 sums.count, 100 * sums.first / sums.count, 100 * sums.second / sums.count);
    }
    for (const auto& [fifth, sums] : ramps_) {
      fmt::print("ramps up given {:3.0f}%    n={:<6} came {:.0f}% of the time\n",
                 100 * sums.first / sums.count, sums.count, 100 * sums.second / sums.count);
    }
  }

 private:
  struct Sums {
    double count = 0;
    double first = 0;
    double second = 0;

    void add(double one, double other) { *this = {count + 1, first + one, second + other}; }
  };

  [[nodiscard]] double power(const std::string& site, Time time) const {
    const Table& table = measured_.at(site);
    const auto row = table.find(time);
    return row ? table.at("power", *row) : kMissing;
  }

  template <typename Distribution>
  void cover(const std::string& name, const Distribution& one, double truth) {
    if (is_missing(truth) || one.quantiles().empty()) return;
    coverage_[name].add(one.quantiles(0) <= truth && truth <= one.quantiles(1),
                        one.lower() <= truth && truth <= one.upper());
  }

  void add_ramp(const v1::Forecast& forecast, const v1::Step& one) {
    const Time time = service::from_proto(one.valid_time());
    const Time first = std::max(time - service::from_proto(forecast.ramp().window()),
                                service::from_proto(forecast.steps(0).valid_time()));
    bool rose = false;
    for (Time before = first; before < time; before += service::from_proto(forecast.step())) {
      const double change = power(forecast.site(), time) - power(forecast.site(), before);
      if (is_missing(change)) return;
      rose = rose || change >= forecast.ramp().change_mw();
    }
    ramps_[std::min(static_cast<int>(5 * one.ramp_up_probability()), 4)].add(
        one.ramp_up_probability(), rose);
  }

  std::map<std::string, Table> measured_;
  std::map<std::string, Sums> coverage_;
  std::map<int, Sums> ramps_;
};

}  // namespace

void replay_farms(config::Config config, Time from, Time to) {
  const auto started = std::chrono::steady_clock::now();
  const std::clock_t processor_started = std::clock();
  config.quantiles = {0.1, 0.9};
  config.portfolios = {{.id = "all farms", .step = config.sites.at(0).step}};
  const replay::Inputs inputs = replay::read_inputs(config, {from, to});
  std::map<std::string, Table> measured;
  for (std::size_t i = 0; i < config.sites.size(); ++i) {
    config.portfolios[0].sites.push_back(config.sites[i].id);
    measured[config.sites[i].id] = inputs.tables[i].measurements;
  }

  Judge judge(std::move(measured));
  std::size_t count = 0;
  std::vector<service::Service> services;
  services.push_back({"wind", wind_service::make_handler(config)});
  services.push_back({"portfolio", portfolio_service::make_handler(config)});
  replay::hindcast(config, inputs, std::move(services), {from, to},
                   {[&](const v1::Forecast& forecast) {
                     ++count;
                     config.find_site(forecast.site()) != nullptr ? judge.add_farm(forecast)
                                                                  : judge.add_total(forecast);
                   }});

  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
  fmt::print(
      "{} forecasts of {} farms, reading and fitting included: {:.1f} s ({:.1f} s of processor "
      "time)\n",
      count, config.sites.size(), taken.count(),
      static_cast<double>(std::clock() - processor_started) / CLOCKS_PER_SEC);
  judge.print();
}

}  // namespace pampero::bench
