// bench-chain CONFIG FROM TO
//
// Replays the sites of CONFIG that have no images. It gives the time of it all, reading and fitting
// included, and the usual time that a site's update from a new reading takes.

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "core/error.h"
#include "core/prediction.h"
#include "replay/hindcast.h"
#include "services/irradiance/service.h"
#include "services/pv/service.h"
#include "services/wind/service.h"

namespace pampero::bench {
namespace {

void time_replay(const config::Config& config, const Period& period) {
  const auto started = std::chrono::steady_clock::now();
  const auto seconds = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  };
  std::vector<service::Service> services;
  for (const auto make :
       {irradiance_service::make_handler, pv_service::make_handler, wind_service::make_handler}) {
    services.push_back({std::to_string(services.size()), make(config)});
  }

  std::map<std::int64_t, double> reached;  // When each issue time's first forecast came.
  replay::hindcast(config, replay::read_inputs(config, {period.from, period.to}),
                   std::move(services), period, {[&](const v1::Forecast& forecast) {
                     reached.try_emplace(forecast.issue_time().seconds(), seconds());
                   }});
  if (reached.size() < 2) throw InputError("the period has fewer than two issue times");

  std::vector<double> updates;
  for (auto next = std::next(reached.begin()); next != reached.end(); ++next) {
    updates.push_back(1000 * (next->second - std::prev(next)->second) /
                      static_cast<double>(config.sites.size()));
  }
  std::ranges::sort(updates);
  fmt::print(
      "{} issue times of {} sites: {:.1f} s, of which {:.1f} s to read and fit at the start\n",
      reached.size(), config.sites.size(), seconds(), reached.begin()->second);
  fmt::print(
      "An update takes {:.2f} ms a site at the median, and {:.2f} ms at the 90th percentile.\n",
      sorted_quantile(updates, 0.5), sorted_quantile(updates, 0.9));
}

}  // namespace
}  // namespace pampero::bench

int main(int count, char** arguments) {
  using namespace pampero;
  try {
    const auto from = count == 4 ? parse_time(arguments[2]) : std::nullopt;
    const auto to = count == 4 ? parse_time(arguments[3]) : std::nullopt;
    if (!from || !to) throw InputError("usage: bench-chain CONFIG FROM TO");
    bench::time_replay(config::load(arguments[1]), {*from, *to});
    return 0;
  } catch (const InputError& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}
