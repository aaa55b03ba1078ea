#include "services/wind/message.h"

#include <absl/time/civil_time.h>
#include <absl/time/time.h>

#include <algorithm>

#include "service/codec.h"
#include "service/forecasts.h"
#include "services/wind/inputs.h"

namespace pampero::wind_service {
namespace {

Prediction in_megawatts(const Prediction& share, double capacity_mw,
                        std::span<const double> levels) {
  Prediction power{share.mean * capacity_mw, share.lower * capacity_mw, share.upper * capacity_mw};
  if (share.quantiles.empty()) return power;
  for (const double level : levels) {
    power.quantiles.push_back(capacity_mw * interpolate(learn::kLevels, share.quantiles, level));
  }
  return power;
}

void add_paths_and_ramps(const config::Site& site, const wind::Paths& paths, std::size_t at,
                         std::size_t window, v1::Step& step) {
  const std::size_t count = std::min<std::size_t>(site.wind.paths, paths[at].size());
  for (const double share : std::span(paths[at]).first(count)) {
    step.add_paths(static_cast<float>(share * site.capacity_mw));
  }
  const auto ramps = wind::ramp_probabilities(paths, at, window, site.wind.ramp_share);
  if (is_missing(ramps.up)) return;
  step.set_ramp_up_probability(ramps.up);
  step.set_ramp_down_probability(ramps.down);
}

/// One for each stretch of steps with paths that start on the same day. `start` is the first's.
void add_day_energies(const config::Site& site, const wind::Outlook& outlook,
                      const wind::Paths& paths, Time start, std::span<const double> levels,
                      v1::Forecast& forecast) {
  absl::TimeZone zone;
  absl::LoadTimeZone(site.wind.energy_time_zone, &zone);
  const auto start_of = [&](std::size_t step) { return start + site.step * std::int64_t(step); };
  const auto day_of = [&](std::size_t step) {
    return absl::ToCivilDay(absl::FromUnixSeconds(to_seconds(start_of(step))), zone);
  };
  const double full_step_mwh = site.capacity_mw * to_hours(site.step);
  for (std::size_t begin = 0; begin < paths.size();) {
    std::size_t end = begin;
    double mean = 0;
    for (; end < paths.size() && !paths[end].empty() && day_of(end) == day_of(begin); ++end) {
      mean += outlook.steps[end].mean;
    }
    if (end > begin) {
      const auto sum = wind::sum_over(std::span(paths).subspan(begin, end - begin), levels);
      v1::Energy& energy = *forecast.add_day_energies();
      *energy.mutable_start_time() = service::to_proto(start_of(begin));
      *energy.mutable_end_time() = service::to_proto(start_of(end));
      energy.set_mean(mean * full_step_mwh);
      energy.set_lower(sum.lower * full_step_mwh);
      energy.set_upper(sum.upper * full_step_mwh);
      for (const double quantile : sum.quantiles) energy.add_quantiles(quantile * full_step_mwh);
    }
    begin = std::max(end, begin + 1);
  }
}

}  // namespace

v1::Forecast run_forecast(const config::Site& site, const ModelInUse& in_use, RunRequest request) {
  const bool spread = wind::has_distribution(request.method);
  const Time issue_time = request.situation.issue_time;
  v1::Forecast forecast =
      service::start_forecast(site, v1::VARIABLE_POWER, wind::name_of(request.method), issue_time,
                              request.now, spread ? request.levels : std::span<const double>());
  request.situation.seed = stable_hash(forecast.id());
  const auto outlook =
      wind::forecast(farm_of(site), *in_use.model, request.method, request.situation);

  forecast.set_model_version(in_use.version);
  if (!in_use.model->references.empty()) forecast.set_reference_method("nielsen");
  if (outlook.weather_time) service::add_input(forecast, "weather", *outlook.weather_time);
  if (outlook.reading_time) service::add_input(forecast, "measurements", *outlook.reading_time);
  for (const auto& reason : outlook.fallbacks) service::add_fallback(forecast, reason);

  const Time start = floor_to(issue_time, site.step);
  const auto paths = wind::make_paths(outlook.steps, in_use.path_levels, issue_time);
  const std::int64_t window = std::max<std::int64_t>(site.wind.ramp_window / site.step, 1);
  for (std::size_t i = 0; i < outlook.steps.size(); ++i) {
    v1::Step* step =
        service::add_step(forecast, start + site.step * std::int64_t(i + 1),
                          in_megawatts(outlook.steps[i], site.capacity_mw, request.levels),
                          outlook.reference[i] * site.capacity_mw);
    if (step != nullptr) add_paths_and_ramps(site, paths, i, window, *step);
  }
  if (spread) {
    forecast.mutable_ramp()->set_change_mw(site.wind.ramp_share * site.capacity_mw);
    *forecast.mutable_ramp()->mutable_window() = service::to_proto(site.step * window);
    add_day_energies(site, outlook, paths, start, request.levels, forecast);
  }
  return forecast;
}

}  // namespace pampero::wind_service
