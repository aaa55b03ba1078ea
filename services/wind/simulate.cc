#include "services/wind/simulate.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "core/random.h"
#include "history/history.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "services/wind/inputs.h"
#include "services/wind/message.h"
#include "services/wind/models.h"

namespace pampero::wind_service {
namespace {

constexpr Duration kLongestSimulation = std::chrono::days{16};
constexpr std::size_t kMostLevels = 999;
/// Keeps an answer within gRPC's usual 4 MB.
constexpr std::size_t kMostValues = 400'000;

[[noreturn]] void refuse(const v1::SimulateWindRequest& request, std::string_view problem) {
  throw InputError(fmt::format("simulation of \"{}\": {}", request.site(), problem));
}

Method requested_method(const v1::SimulateWindRequest& request, const config::Site& site) {
  const std::string& name = request.method().empty() ? site.method : request.method();
  const auto method = parse_method(name);
  if (!method || !facts_of(*method).is(MethodFacts::kSimulates)) {
    refuse(request, fmt::format("the method \"{}\" cannot run on weather alone; ask for auto, "
                                "monte-carlo, power-curve or fir",
                                name));
  }
  return *method;
}

std::span<const double> requested_levels(const v1::SimulateWindRequest& request,
                                         const config::Config& config) {
  const std::span levels(request.quantile_levels().data(), request.quantile_levels_size());
  if (levels.empty()) return config.quantiles;
  if (levels.size() > kMostLevels ||
      !std::ranges::all_of(levels, [](double level) { return level > 0 && level < 1; }) ||
      std::ranges::adjacent_find(levels, std::greater_equal{}) != levels.end()) {
    refuse(request,
           fmt::format("give at most {} quantile levels, ascending, between 0 and 1", kMostLevels));
  }
  return levels;
}

wind::Weather requested_weather(const v1::SimulateWindRequest& request, const config::Site& site) {
  if (request.times().empty()) refuse(request, "there are no times");
  v1::WeatherRun run;
  run.set_site(site.id);
  *run.mutable_issue_time() =
      request.has_issue_time()
          ? request.issue_time()
          : service::to_proto(service::from_proto(request.times(0)) - site.step);
  *run.mutable_times() = request.times();
  *run.mutable_columns() = request.columns();
  wind::Weather weather{
      wind::prepare_run(history::to_table(run), farm_of(site), kLongestSimulation)};
  if (weather.run.size() == 0) {
    refuse(request,
           "there is no plausible wind in the 16 days after the issue time; give "
           "wind_speed, or a pair such as u100 and v100, in m/s");
  }
  return weather;
}

/// The stored model, or an empty one if the configured curve has to do.
FarmModel stored_model_for(const v1::SimulateWindRequest& request,
                           const std::shared_ptr<const FarmShelf::Fitted>& fitted,
                           const config::Site& site, Method method) {
  FarmModel farm = fitted ? fitted->model.front() : unfitted_model(method);
  wind::Model& model = farm.model;
  const bool any_curve = !model.curve.empty() || !site.wind.curve_speed_ms.empty();
  if (method == Method::kFir ? model.fir.empty() : !any_curve) {
    refuse(request, "the farm has no model for this method yet; run `pampero fit`");
  }
  const bool lacks_part = (method == Method::kAuto && model.alone.empty()) ||
                          (method == Method::kMonteCarlo && model.speed_errors.empty());
  if (lacks_part && model.shortage.empty()) {
    model.shortage = fmt::format("the stored model has no fit of {}", name_of(method));
  }
  return farm;
}

}  // namespace

v1::SimulateWindResponse simulate(const config::Config& config, store::Store& store,
                                  const v1::SimulateWindRequest& request) {
  const config::Site& site = config.site(request.site());
  if (site.kind != config::SiteKind::kWind) refuse(request, "the site is not a wind farm");
  const Method method = requested_method(request, site);
  const auto levels = requested_levels(request, config);
  const wind::Weather weather = requested_weather(request, site);
  const std::size_t steps = weather.run.size();
  if (steps * (levels.size() + site.wind.paths) > kMostValues) {
    refuse(request, "the answer would be too large; ask for a shorter span or fewer quantiles");
  }
  const auto fitted = make_shelf(config).stored(store::Transaction(store), site);
  const FarmModel model = stored_model_for(request, fitted, site, method);
  const Time issue_time = weather.run.issue_time;
  v1::SimulateWindResponse response;
  v1::Forecast& forecast = *response.mutable_forecast() =
      service::start_forecast(site, v1::VARIABLE_POWER, name_of(method), issue_time, issue_time,
                              has_distribution(method) ? levels : std::span<const double>());
  if (fitted) forecast.set_model_version(fitted->version);
  const wind::Situation situation{.issue_time = issue_time,
                                  .steps = steps,
                                  .weather = &weather,
                                  .seed = stable_hash(forecast.id())};
  add_outlook({&site, {issue_time, issue_time}, floor_to(issue_time, site.step)}, model,
              wind::forecast(farm_of(site), model.model, method, situation), {}, forecast);
  return response;
}

}  // namespace pampero::wind_service
