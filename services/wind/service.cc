#include "services/wind/service.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/error.h"
#include "history/history.h"
#include "pampero/v1/wind.pb.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/wind/fitting.h"
#include "services/wind/inputs.h"
#include "services/wind/issuer.h"

namespace pampero::wind_service {
namespace {

using std::chrono::days;

/// An input stamped further ahead of the clock is a mistake, and would hold back all real ones.
constexpr Duration kMostAhead = days{1};

/// As v1::WindState.
struct FarmState {
  Time run_time = kDistantPast;
  Time issue_time = kDistantPast;
  Time due_time = kDistantPast;
};

std::string state_key(const config::Site& site) { return store::key({"wind", site.id, "state"}); }

FarmState load_state(const store::Transaction& store, const config::Site& site) {
  const auto state = service::load<v1::WindState>(store, state_key(site));
  if (!state) return {};
  return {service::from_proto(state->run_time()), service::from_proto(state->issue_time()),
          service::from_proto(state->due_time())};
}

void save_state(store::Transaction& store, const config::Site& site, const FarmState& state) {
  v1::WindState stored;
  *stored.mutable_run_time() = service::to_proto(state.run_time);
  *stored.mutable_issue_time() = service::to_proto(state.issue_time);
  *stored.mutable_due_time() = service::to_proto(state.due_time);
  service::save(store, state_key(site), stored);
}

std::optional<Time> newest_run_time(const store::Transaction& store, const config::Site& site,
                                    Time until) {
  const auto run = history::latest_weather(store, site, until);
  if (!run) return std::nullopt;
  return run->issue_time.front();
}

/// As configured, or else the median of the last few gaps between runs, or else a day.
Duration run_interval(const store::Transaction& store, const config::Site& site, Time newest) {
  constexpr std::size_t kGaps = 5;
  if (site.wind.weather_interval) return *site.wind.weather_interval;
  std::vector<Duration> gaps;
  while (gaps.size() < kGaps) {
    const auto earlier = newest_run_time(store, site, newest - Duration{1});
    if (!earlier) break;
    gaps.push_back(newest - *earlier);
    newest = *earlier;
  }
  std::ranges::sort(gaps);
  return gaps.empty() ? days{1} : gaps[(gaps.size() - 1) / 2];
}

class WindHandler final : public service::Handler {
 public:
  explicit WindHandler(const config::Config& config) : config_(config), issuer_(config) {
    for (const config::Site& site : config.sites) {
      if (site.kind != config::SiteKind::kWind) continue;
      for (const auto* other : nearby_farms(config, site)) listeners_[other->id].push_back(&site);
    }
  }

  [[nodiscard]] std::vector<std::string> topics() const override {
    return {topics::kWeather, topics::kMeasurements, topics::kTicks};
  }

  void handle(const bus::Message& message, service::Context& context) override {
    if (message.topic == topics::kWeather) {
      const auto run = service::decode<v1::WeatherRun>(message.payload);
      if (const auto* site = farm(config_.site(run.site()).id)) on_weather(context, *site, run);
    } else if (message.topic == topics::kMeasurements) {
      const auto rows = service::decode<v1::Measurements>(message.payload);
      if (const auto* site = farm(rows.site())) on_measurements(context, *site, rows);
    } else {
      const auto tick = service::decode<v1::Tick>(message.payload);
      const auto* site = farm(tick.subject());
      if (site != nullptr && site->weather)
        on_tick(context, *site, service::from_proto(tick.time()));
    }
  }

  void fit(service::Context& context, v1::FitReport& report) override {
    fit_farms(config_, context.store(), context.now(), report);
  }

 private:
  [[nodiscard]] const config::Site* farm(std::string_view id) const {
    const config::Site* site = config_.find_site(id);
    return site != nullptr && site->kind == config::SiteKind::kWind ? site : nullptr;
  }

  void on_weather(service::Context& context, const config::Site& site, const v1::WeatherRun& run) {
    const Time run_time = service::from_proto(run.issue_time());
    if (!site.weather) {
      throw InputError(fmt::format(
          "weather run of \"{}\": the farm takes no weather; give it `weather: live`", site.id));
    }
    if (run_time > context.now() + kMostAhead) {
      throw InputError(fmt::format("weather run of \"{}\": its issue time, {}, is in the future",
                                   site.id, format_time(run_time)));
    }
    history::record_weather(context.store(), site, run, context.now());
    if (run.times().empty()) return;
    const FarmState state = load_state(context.store(), site);
    if (run_time >= state.run_time) issue_run(context, site, run_time, state);
    for (const auto* listener : listeners_[site.id]) issuer_.complete(context, *listener);
  }

  void issue_run(service::Context& context, const config::Site& site, Time run_time,
                 const FarmState& state) {
    issuer_.issue(context, site, run_time);
    save_state(context.store(), site,
               {run_time, std::max(state.issue_time, run_time),
                run_time + run_interval(context.store(), site, run_time)});
  }

  void on_measurements(service::Context& context, const config::Site& site,
                       const v1::Measurements& rows) {
    history::record_measurements(context.store(), site, rows);
    if (site.weather) return;
    Time newest = kDistantPast;
    for (const auto& row : rows.rows()) {
      const Time time = floor_to(service::from_proto(row.time()), site.step);
      if (time <= context.now() + kMostAhead) newest = std::max(newest, time);
    }
    if (newest <= load_state(context.store(), site).issue_time) return;
    issuer_.issue(context, site, newest);
    save_state(context.store(), site, {.issue_time = newest});
  }

  void on_tick(service::Context& context, const config::Site& site, Time time) {
    store::Transaction& store = context.store();
    issuer_.complete(context, site);
    FarmState state = load_state(store, site);
    const Time overdue = time - site.weather->delay - site.wind.weather_grace;
    if (overdue < state.due_time) return;

    // The history may hold a run whose message is still on its way, so it has the last word.
    const auto newest = newest_run_time(store, site, overdue);
    const Time origin = newest.value_or(Time{});
    const Duration interval = run_interval(store, site, origin);
    const Time missed = origin + (overdue - origin) / interval * interval;
    if (missed > state.issue_time && newest_run_time(store, site, time) == newest) {
      issuer_.issue(context, site, missed);
      state.issue_time = missed;
    }
    state.due_time = missed + interval;
    save_state(store, site, state);
  }

  const config::Config& config_;
  Issuer issuer_;
  /// For each farm, those that may have it as a neighbour.
  std::map<std::string, std::vector<const config::Site*>> listeners_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<WindHandler>(config);
}

}  // namespace pampero::wind_service
