#include "services/wind/simulate.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "history/history.h"
#include "service/codec.h"
#include "services/wind/inputs.h"
#include "services/wind/message.h"

namespace pampero::wind_service {
namespace {

constexpr Duration kLongestSimulation = std::chrono::days{16};
constexpr std::size_t kMostLevels = 999;
/// Keeps an answer within gRPC's usual 4 MB.
constexpr std::size_t kMostValues = 400'000;

[[noreturn]] void refuse(const v1::SimulateWindRequest& request, std::string_view problem) {
  throw InputError(fmt::format("simulation of \"{}\": {}", request.site(), problem));
}

wind::Method requested_method(const v1::SimulateWindRequest& request, const config::Site& site) {
  using enum wind::Method;
  const std::string& name = request.method().empty() ? site.method : request.method();
  const auto method = wind::parse_method(name);
  if (method != kAuto && method != kMonteCarlo && method != kPowerCurve && method != kFir) {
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
ModelInUse stored_model_for(const v1::SimulateWindRequest& request, store::Store& store,
                            const config::Site& site, wind::Method method) {
  wind::Model model{.shortage = "no model has been fitted"};
  std::string version;
  if (const auto stored =
          models::load_model(store::Transaction(store), model_name(site), kModelFormat)) {
    if (auto decoded = decode_farm_model(*stored); decoded.settings == settings_of(site)) {
      model = std::move(decoded.model);
      version = stored->version();
    }
  }
  const bool any_curve = !model.curve.empty() || !site.wind.curve_speed_ms.empty();
  if (method == wind::Method::kFir ? model.fir.empty() : !any_curve) {
    refuse(request, "the farm has no model for this method yet; run `pampero fit`");
  }
  const bool lacks_part = (method == wind::Method::kAuto && model.alone.empty()) ||
                          (method == wind::Method::kMonteCarlo && model.speed_errors.empty());
  if (lacks_part && model.shortage.empty()) {
    model.shortage = fmt::format("the stored model has no fit of {}", wind::name_of(method));
  }
  return {std::make_shared<const wind::Model>(std::move(model)), version};
}

}  // namespace

v1::SimulateWindResponse simulate(const config::Config& config, store::Store& store,
                                  const v1::SimulateWindRequest& request) {
  const config::Site& site = config.site(request.site());
  if (site.kind != config::SiteKind::kWind) refuse(request, "the site is not a wind farm");
  const wind::Method method = requested_method(request, site);
  const auto levels = requested_levels(request, config);
  const wind::Weather weather = requested_weather(request, site);
  const std::size_t steps = weather.run.size();
  if (steps * (levels.size() + site.wind.paths) > kMostValues) {
    refuse(request, "the answer would be too large; ask for a shorter span or fewer quantiles");
  }
  ModelInUse in_use = stored_model_for(request, store, site, method);
  if (wind::has_distribution(method)) {
    in_use.path_levels = wind::path_levels(in_use.model->day_scores, steps, site.step);
  }
  const Time issue_time = weather.run.issue_time;
  v1::SimulateWindResponse response;
  *response.mutable_forecast() =
      run_forecast(site, in_use,
                   {method,
                    {.issue_time = issue_time, .steps = steps, .weather = &weather},
                    levels,
                    issue_time});
  return response;
}

}  // namespace pampero::wind_service
