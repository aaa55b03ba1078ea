#include "tools/pampero/hindcast.h"

#include <algorithm>
#include <map>
#include <set>

#include "service/codec.h"
#include "service/topics.h"
#include "tools/pampero/replay.h"

namespace pampero::cli {

Duration longest_delay(const Inputs& inputs) {
  Duration longest{0};
  for (const Arrival& arrival : inputs.arrivals) {
    longest = std::max(longest, arrival.known - arrival.stamp);
  }
  return longest;
}

v1::FitReport hindcast(const config::Config& config, const Inputs& inputs, const Period& period,
                       const HindcastObservers& observers) {
  // A portfolio's total is sent again when a member comes late, and the last one stands.
  std::map<std::pair<Time, std::string>, v1::Forecast> totals;
  Replay replay(config, inputs, [&](const bus::Message& message) {
    if (message.topic == topics::kEstimates) {
      observers.estimates(service::decode<v1::Measurements>(message.payload));
    } else if (message.topic == topics::kImageErrors) {
      observers.image_errors(service::decode<v1::ImageErrors>(message.payload));
    } else if (std::ranges::find(topics::kForecasts, message.topic) != topics::kForecasts.end()) {
      auto forecast = service::decode<v1::Forecast>(message.payload);
      const Time issued = service::from_proto(forecast.issue_time());
      if (!period.contains(issued)) return;
      if (message.topic == topics::kPortfolioForecasts) {
        totals[{issued, message.key}] = std::move(forecast);
      } else {
        observers.forecast(std::move(forecast));
      }
    }
  });
  v1::FitReport report;
  report.set_brief(true);
  replay.learn(period.from, report);

  // Time stops with the data, so that a period that reaches far beyond them is not filled with
  // fallbacks.
  const Time end = std::min(period.to, last_arrival(inputs) + Duration{1});
  replay.play(
      "backtest", end, [](const Arrival&) { return true; },
      std::max(period.from, inputs.arrivals.front().known));

  // What is still to come: inputs of the period that are delayed, and the scans and portfolio
  // members' readings that verify the last forecasts.
  std::set<std::string> members;
  for (const auto& portfolio : config.portfolios) {
    members.insert(portfolio.sites.begin(), portfolio.sites.end());
  }
  Duration horizon{0};
  for (const auto& site : config.sites) horizon = std::max(horizon, site.horizon);
  replay.play("later inputs", kDistantFuture, [&](const Arrival& arrival) {
    if (arrival.stamp < period.to) return true;
    if (arrival.kind == Arrival::Kind::kScan) {
      return arrival.stamp < period.to + config.regions[arrival.subject].horizon;
    }
    return arrival.kind == Arrival::Kind::kMeasurement && arrival.stamp < period.to + horizon &&
           members.contains(config.sites[arrival.subject].id);
  });
  for (auto& [issue, total] : totals) observers.forecast(std::move(total));
  return report;
}

}  // namespace pampero::cli
