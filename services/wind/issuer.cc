#include "services/wind/issuer.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "history/history.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "services/wind/inputs.h"
#include "services/wind/message.h"

namespace pampero::wind_service {
namespace {

/// Holds the issue time of a forecast that was made without a neighbour's run.
std::string incomplete_key(const config::Site& site) {
  return store::key({"wind", site.id, "incomplete"});
}

bool uses_weather(wind::Method method) {
  return method != wind::Method::kPersistence && method != wind::Method::kNielsen &&
         method != wind::Method::kClimatology;
}

/// As many as the run has, or would have had; the whole horizon if that cannot be told.
std::size_t count_steps(const config::Site& site, const std::optional<GatheredWeather>& newest) {
  const std::size_t horizon = site.horizon / site.step;
  const std::size_t reach = newest ? newest->weather.run.size() : 0;
  return reach > 0 ? std::min(reach, horizon) : horizon;
}

std::string describe_late_run(const wind::Situation& situation) {
  return fmt::format("the weather run of {} has not come: {}", format_time(situation.issue_time),
                     situation.weather != nullptr
                         ? "that of " + format_time(situation.weather->run.issue_time) + " is used"
                         : "no earlier run reaches this far, so the farm's own readings are used");
}

}  // namespace

void Issuer::issue(service::Context& context, const config::Site& site, Time issue_time) {
  store::Transaction& store = context.store();
  const wind::Method method = method_of(site);
  const ModelInUse& in_use = models_.for_run(store, site, issue_time);
  if (!can_forecast(farm_of(site), *in_use.model, method, site.weather.has_value())) {
    spdlog::error("{}", describe_shortage(site, *in_use.model, issue_time));
    return;
  }
  const auto gather = [&](Time until) -> std::optional<GatheredWeather> {
    const auto run = site.weather ? history::latest_weather(store, site, until) : std::nullopt;
    if (!run) return std::nullopt;
    return gather_weather(store, config_, site, *run, until, in_use.model->neighbours);
  };
  const auto newest = gather(issue_time);
  const auto yesterday =
      in_use.model->alone.empty() ? std::nullopt : gather(issue_time - wind::kYesterday);
  const auto readings = read_readings(store, site, issue_time - wind::kReadingsUsed, issue_time);
  const bool on_time = newest && newest->weather.run.issue_time == issue_time;
  const bool reaches = on_time || (newest && newest->weather.run.index(issue_time + site.step));

  const wind::Situation situation{.issue_time = issue_time,
                                  .steps = count_steps(site, newest),
                                  .readings = site.measurements ? &readings : nullptr,
                                  .weather = reaches ? &newest->weather : nullptr,
                                  .yesterday = yesterday ? &yesterday->weather : nullptr};
  v1::Forecast forecast =
      run_forecast(site, in_use, {method, situation, config_.quantiles, context.now()});
  if (site.weather && uses_weather(method) && !on_time) {
    service::add_fallback(forecast, describe_late_run(situation));
  }
  store.erase(incomplete_key(site));
  if (reaches && newest->absent_neighbour) {
    service::add_fallback(forecast,
                          "a neighbouring farm's weather run has not come: the "
                          "forecast stands on this farm's own");
    service::save(store, incomplete_key(site), service::to_proto(issue_time), std::chrono::days{2});
  }
  if (forecast.steps().empty()) {
    spdlog::error("\"{}\" has no forecast for {}: {}", site.id, format_time(issue_time),
                  forecast.fallback_reason());
    return;
  }
  service::publish_forecast(context, forecast);
}

void Issuer::complete(service::Context& context, const config::Site& site) {
  store::Transaction& store = context.store();
  const auto stamp = service::load<google::protobuf::Timestamp>(store, incomplete_key(site));
  if (!stamp) return;
  const Time issue_time = service::from_proto(*stamp);
  const auto run = history::latest_weather(store, site, issue_time);
  const auto& neighbours = models_.for_run(store, site, issue_time).model->neighbours;
  if (run && !gather_weather(store, config_, site, *run, issue_time, neighbours).absent_neighbour) {
    issue(context, site, issue_time);
  }
}

}  // namespace pampero::wind_service
