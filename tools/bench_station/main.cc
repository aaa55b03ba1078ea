// Times the training of the station methods, and a fleet's way from GHI to power, on simulated
// data.

#include <fmt/core.h>

#include <chrono>
#include <ctime>
#include <functional>

#include "service/forecasts.h"
#include "services/pv/conversion.h"
#include "station/ensemble.h"
#include "station/lstm_forecast.h"
#include "station/nar.h"
#include "tests/libs/station/simulated_station.h"

namespace pampero {
namespace {

/// Prints and returns the seconds on the wall clock.
double measure(std::string_view name, const std::function<void()>& work) {
  const auto started = std::chrono::steady_clock::now();
  const std::clock_t cpu_started = std::clock();
  work();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
  fmt::print("{:<58} {:7.2f} s  ({:.2f} s of CPU)\n", name, taken.count(),
             static_cast<double>(std::clock() - cpu_started) / CLOCKS_PER_SEC);
  return taken.count();
}

void convert_fleet(int plants) {
  const Time now = *parse_time("2025-11-15T14:00Z");
  const config::Config defaults;
  config::Site site{.id = "plant",
                    .kind = config::SiteKind::kPv,
                    .location = Location{-31.4, -57.9},
                    .step = std::chrono::minutes{10},
                    .capacity_mw = 10};
  site.solar.plant = {.mount = pv::FixedMount{25, 0}, .response = {.yield_mw = 11, .clip_mw = 10}};
  v1::Forecast ghi =
      service::start_forecast(site, v1::VARIABLE_GHI, "auto", now, now, defaults.quantiles);
  for (int step = 1; step <= 24; ++step) {
    service::add_step(ghi, now + step * site.step,
                      {600, 150, 950, {200, 300, 450, 620, 780, 880, 920}}, 500);
  }
  for (int plant = 0; plant < plants; ++plant) {
    site.location->longitude += 1e-4;
    static_cast<void>(pv_service::convert(site, pv_service::PlantInUse::nameplate(site), ghi,
                                          pv_service::AirOutlook(site, Table{}), now));
  }
}

}  // namespace
}  // namespace pampero

int main() {
  using namespace pampero;
  constexpr double kLstmLimitSeconds = 60;
  const std::array sites{
      testing::simulated_station(6 * 365 + 2, std::chrono::hours{1}, 0.8, 1, true)};
  const double lstm = measure("lstm: six leads, six years of hours, with the satellite", [&] {
    static_cast<void>(station::fit_lstm_forecaster(sites[0], 6).value());
  });
  measure("auto: the same", [&] { static_cast<void>(station::fit_ensemble(sites, 6).value()); });
  measure("nar: one window of 1,000 steps",
          [&] { static_cast<void>(station::fit_nar(sites[0]).value()); });
  measure("GHI to GTI and power: 10,000 plants, 24 steps, 7 quantiles",
          [] { convert_fleet(10'000); });
  fmt::print("The LSTMs took {:.0f}% of their limit of {} s.\n", 100 * lstm / kLstmLimitSeconds,
             kLstmLimitSeconds);
  return lstm < kLstmLimitSeconds ? 0 : 1;
}
