#include "replay/hindcast.h"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "replay/replay.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "service/topics.h"

namespace pampero::replay {

namespace {

/// Holds forecasts back for as long as another with the same id may replace them.
class LastEditions {
 public:
  LastEditions(Duration longest_delay, std::function<void(const v1::Forecast&)> observer)
      : longest_delay_(longest_delay), observer_(std::move(observer)) {}

  /// `heading` is of the forecast in `payload`.
  void add(const v1::Forecast& heading, const std::string& payload) {
    const Time issued = service::from_proto(heading.issue_time());
    release_before(service::from_proto(heading.created_time()) - longest_delay_);
    const auto released = released_.find(series_of(heading));
    if (released != released_.end() && issued <= released->second) return;
    Issue& issue = waiting_[issued];
    const auto [place, is_new] = issue.places.try_emplace(heading.id(), issue.payloads.size());
    (is_new ? issue.payloads.emplace_back() : issue.payloads[place->second]) = payload;
  }

  void release_before(Time time) {
    for (; !waiting_.empty() && waiting_.begin()->first < time; waiting_.erase(waiting_.begin())) {
      v1::Forecast forecast;
      for (std::string& payload : waiting_.begin()->second.payloads) {
        service::decode_into(std::exchange(payload, {}), forecast);
        released_[series_of(forecast)] = waiting_.begin()->first;
        observer_(forecast);
      }
    }
  }

 private:
  struct Issue {
    std::vector<std::string> payloads;
    std::unordered_map<std::string, std::size_t> places;
  };

  static std::string series_of(const v1::Forecast& forecast) {
    return static_cast<char>(forecast.variable()) + forecast.site();
  }

  Duration longest_delay_;
  std::function<void(const v1::Forecast&)> observer_;
  std::map<Time, Issue> waiting_;
  std::unordered_map<std::string, Time> released_;
};

}  // namespace

Duration longest_delay(const Inputs& inputs) {
  Duration longest{0};
  for (const Arrival& arrival : inputs.arrivals) {
    longest = std::max(longest, arrival.known - arrival.stamp);
  }
  return longest;
}

v1::FitReport hindcast(const config::Config& config, const Inputs& inputs,
                       std::vector<service::Service> services, const Period& period,
                       const HindcastObservers& observers) {
  // A portfolio's total is sent again when a member comes late, and the last one stands.
  std::map<std::pair<Time, std::string>, v1::Forecast> totals;
  LastEditions editions(longest_delay(inputs), observers.forecast);
  Replay replay(config, inputs, std::move(services), [&](const bus::Message& message) {
    if (message.topic == topics::kEstimates) {
      observers.estimates(service::decode<v1::Measurements>(message.payload));
    } else if (message.topic == topics::kImageErrors) {
      observers.image_errors(service::decode<v1::ImageErrors>(message.payload));
    } else if (std::ranges::find(topics::kForecasts, message.topic) != topics::kForecasts.end()) {
      const v1::Forecast forecast = service::decode_heading(message.payload);
      const Time issued = service::from_proto(forecast.issue_time());
      if (!period.contains(issued)) return;
      if (message.topic == topics::kPortfolioForecasts) {
        totals[{issued, message.key}] = service::decode<v1::Forecast>(message.payload);
      } else {
        editions.add(forecast, message.payload);
      }
    }
  });
  v1::FitReport report;
  report.set_brief(true);
  replay.learn(period.from, report);
  std::vector<const config::Site*> sites;
  sites.reserve(config.sites.size());
  for (const auto& site : config.sites) sites.push_back(&site);
  replay.begin(period.from, sites);
  // Time stops with the data, so that a period that reaches far beyond them is not filled with
  // fallbacks.
  const Time end = std::min(period.to, last_arrival(inputs) + Duration{1});
  replay.play(
      "backtest", end, [](const Arrival&) { return true; },
      {std::max(period.from, inputs.arrivals.front().known), service::ticked_subjects(config)});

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
  editions.release_before(kDistantFuture);
  for (const auto& [issue, total] : totals) observers.forecast(total);
  return report;
}

}  // namespace pampero::replay
