#include "chain/solar/guidance.h"

#include <algorithm>

#include "service/codec.h"
#include "service/forecasts.h"
#include "station/outlook.h"
#include "sun/position.h"

namespace pampero::chain {
namespace {

/// Beyond this, moving clouds say no more than the climate does.
constexpr Duration kReachOfImages = std::chrono::hours{6};
constexpr double kLowestSunForImages = 0.1;

bool stands_only_on(const v1::Forecast& forecast, std::string_view name) {
  return std::ranges::all_of(forecast.inputs(),
                             [&](const v1::Input& input) { return input.name() == name; });
}

Guidance empty_guidance(const Setting& setting) {
  return {.covers = std::vector<bool>(setting.series.size()),
          .opinions = std::vector<std::optional<blend::Opinion>>(setting.series.size())};
}

Guidance weather_guidance(const history::RunsInUse& runs, const Setting& setting) {
  Guidance guidance = empty_guidance(setting);
  guidance.source = blend::kWeather;
  service::add_input(guidance.about, "weather", runs.newest.issue_time);
  return guidance;
}

/// How good a step of a forecast should be, by the best of its inputs.
blend::Opinion judge(const v1::Forecast& forecast, const v1::Step& step, const Setting& setting,
                     const Guidance& guidance, bool beside_learned) {
  const Duration lead = service::from_proto(step.valid_time()) - setting.issue_time;
  blend::Opinion opinion{.source = guidance.source, .stale = true};
  for (const v1::Input& input : forecast.inputs()) {
    const Duration age =
        std::max(setting.issue_time - service::from_proto(input.time()), Duration{0});
    if (input.name() == "weather") {
      opinion.error = std::min(opinion.error, station::weather_error(lead + age));
      opinion.stale = opinion.stale && beside_learned;
      continue;
    }
    const bool is_scan = input.name() == "scan";
    // The reference holds the site's pixel, so without one the scan did not show the site.
    const bool unseen =
        forecast.inputs_size() == 1 && !forecast.fallback_reason().empty() && !step.has_reference();
    if (is_scan && (guidance.blind || unseen)) continue;
    if ((is_scan || beside_learned) && lead + age > kReachOfImages) continue;
    // A pyranometer sees the same sky as the power meter, and nothing of the plant's state.
    opinion.error = std::min(opinion.error, is_scan ? station::image_error(lead + age)
                                                    : 1.6 * station::fading_error(lead + age));
    opinion.stale = opinion.stale && is_stale(age, lead, setting.series.step);
  }
  return opinion;
}

}  // namespace

bool is_stale(Duration age, Duration lead, Duration step) {
  return age > std::max<Duration>({lead, 2 * step, std::chrono::minutes{30}});
}

Guidance guidance_from(const v1::Forecast& forecast, const Setting& setting, bool beside_learned) {
  const config::Site& site = setting.meter.site();
  Guidance guidance = empty_guidance(setting);
  if (!beside_learned && !forecast.inputs().empty() && stands_only_on(forecast, "weather")) {
    guidance.source = blend::kWeather;
  }
  guidance.blind =
      !site.region.empty() && stands_only_on(forecast, "scan") &&
      sun::position(setting.issue_time, *site.location).cos_zenith <= kLowestSunForImages;
  guidance.has_scan = std::ranges::count(forecast.inputs(), "scan", &v1::Input::name) > 0;
  *guidance.about.mutable_inputs() = forecast.inputs();
  guidance.about.set_model_version(forecast.model_version());
  guidance.about.set_fallback_reason(forecast.fallback_reason());

  for (const v1::Step& step : forecast.steps()) {
    const auto place = setting.series.place_of(service::from_proto(step.valid_time()));
    if (!place) continue;
    guidance.covers[*place] = true;
    const double clear = setting.series[*place].clear * setting.meter.peak();
    if (clear <= 0) continue;
    blend::Opinion opinion = judge(forecast, step, setting, guidance, beside_learned);
    opinion.index =
        service::distribution_of(forecast, step).times(1 / clear).within(0, station::kLargestIndex);
    if (!opinion.index.has_spread())
      opinion.index = station::usual_outlook(opinion.index.mean, opinion.error);
    guidance.opinions[*place] = opinion;
  }
  return guidance;
}

Guidance guidance_from(const history::RunsInUse& runs, const Setting& setting) {
  const config::Site& site = setting.meter.site();
  const station::Series& series = setting.series;
  Guidance guidance = weather_guidance(runs, setting);
  const std::size_t first =
      std::min<std::size_t>((setting.issue_time - series.start) / series.step + 1, series.size());
  const auto ghi = weather::ghi_at_steps(runs.newest.table(),
                                         {series.time(first), series.step, series.size() - first},
                                         *site.location, site.solar.turbidity);
  for (std::size_t place = first; place < series.size(); ++place) {
    if (is_missing(ghi[place - first])) continue;
    guidance.covers[place] = true;
    if (series[place].clear <= 0) continue;
    const double error = station::weather_error(series.time(place) - runs.newest.issue_time);
    const double index =
        std::min(ghi[place - first] / series[place].clear_ghi, station::kLargestIndex);
    guidance.opinions[place] = {blend::kWeather, station::usual_outlook(index, error), error};
  }
  return guidance;
}

Guidance guidance_from(const LearnedRuns& learned, const weather::Observed& observed,
                       const Setting& setting) {
  const station::Series& series = setting.series;
  Guidance guidance = weather_guidance(*learned.runs, setting);
  guidance.about.set_model_version(learned.version);
  const auto [newest, before, yesterday] = learned.estimates();
  const auto errors = weather::recent_errors(observed, setting.issue_time,
                                             {newest.get(), before.get(), yesterday.get()});
  const weather::RecentErrors* recent = errors ? &*errors : nullptr;
  if (errors) service::add_input(guidance.about, "measurements", errors->time);

  for (std::size_t place = 0; place < series.size(); ++place) {
    const Time time = series.time(place);
    const auto at = newest->steps.index(time);
    if (!at || time <= setting.issue_time) continue;
    guidance.covers[place] = series[place].clear <= 0 || !is_missing(newest->index[*at].mean);
    if (series[place].clear <= 0 || !guidance.covers[place]) continue;
    const double to_index = newest->scale[*at] / series[place].clear;
    guidance.opinions[place] = {
        .source = blend::kWeather,
        .index = learned.ensemble->predict(*newest, *at, recent).times(to_index),
        .error = learned.ensemble->error_at(time, recent) * to_index,
        .learned = true};
  }
  return guidance;
}

}  // namespace pampero::chain
