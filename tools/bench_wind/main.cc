// bench-wind [CONFIG FROM TO]
//
// Times a 36-hour monte-carlo run of a simulated farm. Then replays the wind farms of CONFIG, by
// default June 2013 of GEFCom2014, for the time and for the coverage of days, ramps and their
// total.

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "core/error.h"
#include "service/forecasts.h"
#include "services/wind/inputs.h"
#include "services/wind/message.h"
#include "tools/bench_wind/replay.h"

namespace pampero::bench {
namespace {

wind::History simulated_history(const wind::Farm& farm) {
  constexpr int kDays = 120;
  Random random(1);
  wind::History history;
  for (int i = 0; i < 24 * (kDays + 2); ++i) {
    const double speed = std::abs(8 + 4 * std::sin(i / 9.0) + random.normal());
    history.readings.speed.push_back(speed);
    history.readings.power.push_back(1 / (1 + std::exp(8 - speed)));
  }
  for (int day = 0; day < kDays; ++day) {
    wind::Run run{.issue_time = Time{std::chrono::days{day}}, .step = farm.step};
    while (run.time(run.size()) <= run.issue_time + farm.horizon) {
      run.speed.push_back(
          std::abs(history.readings.speed_at(run.time(run.size())) + 1.5 * random.normal()));
    }
    history.runs.push_back({std::move(run)});
  }
  return history;
}

template <typename Task>
double median_milliseconds(const Task& task) {
  std::vector<double> times(201);
  for (double& time : times) {
    const auto started = std::chrono::steady_clock::now();
    task();
    time = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - started)
               .count();
  }
  std::ranges::sort(times);
  return sorted_quantile(times, 0.5);
}

void time_monte_carlo() {
  constexpr auto kMethod = Method::kMonteCarlo;
  const auto config = config::parse(
      "sites: [{id: farm, kind: wind, capacity_mw: 100, horizon: 36h, weather: live}]", "bench");
  const config::Site& site = config.sites[0];
  const wind::Farm farm = wind_service::farm_of(site);
  const auto history = simulated_history(farm);
  const wind_service::FarmModel fitted{.model = fit_model(farm, kMethod, history, true).model};
  const wind::Model& model = fitted.model;
  require(model.shortage.empty(), "the simulated history is long enough");
  const wind::Weather& weather = history.runs.back();
  const std::size_t steps = weather.run.size();
  const wind::Situation situation{weather.run.issue_time, steps, &history.readings, &weather};
  const Time issued = situation.issue_time;
  const auto with_paths = [&] {
    auto message = service::start_forecast(site, v1::VARIABLE_POWER, site.method, issued, issued,
                                           config.quantiles);
    wind_service::add_outlook({&site, {issued, issued}, issued}, fitted,
                              forecast(farm, model, kMethod, situation), {}, message);
  };
  fmt::print(
      "monte-carlo, {} hours of {} draws: {:.2f} ms; with paths, day energies and ramps: {:.2f} "
      "ms\n",
      steps, farm.draws,
      median_milliseconds([&] { return forecast(farm, model, kMethod, situation); }),
      median_milliseconds(with_paths));
}

int run(std::vector<std::string> arguments) {
  const bool by_default = arguments.empty();
  if (by_default)
    arguments = {"../shared/cases/gefcom2014/pampero.yaml", "2013-06-01", "2013-07-01"};
  if (arguments.size() != 3 || !parse_time(arguments[1]) || !parse_time(arguments[2])) {
    throw InputError("usage: bench-wind [CONFIG FROM TO]");
  }
  time_monte_carlo();
  if (by_default && !std::filesystem::exists(arguments[0])) {
    fmt::print("The replay is skipped: {} is absent.\n", arguments[0]);
    return 0;
  }
  replay_farms(config::load(arguments[0]), *parse_time(arguments[1]), *parse_time(arguments[2]));
  return 0;
}

}  // namespace
}  // namespace pampero::bench

int main(int count, char** arguments) {
  try {
    return pampero::bench::run({arguments + 1, arguments + count});
  } catch (const pampero::InputError& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}
