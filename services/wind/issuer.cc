#include "services/wind/issuer.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "chain/plant.h"
#include "config/methods.h"
#include "core/random.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "services/wind/message.h"
#include "wind/features.h"

namespace pampero::wind_service {
namespace {

/// Brings the farm's state and its track up to date, and makes the readings those of a sound farm.
void follow_farm(const store::Transaction& store, const chain::Occasion& occasion,
                 std::span<const chain::LearnedRuns> learned, FarmReadings& readings,
                 chain::Track& track) {
  const config::Site& site = *occasion.site;
  const Time until = occasion.moment.readings_until(site);
  const auto read = [&](Time from) {
    wind::Readings metered = from >= until - weather::kYesterday
                                 ? readings.metered
                                 : read_readings(store, site, from, until).metered;
    return chain::Metered{{metered.first, metered.step, metered.size()}, std::move(metered.power)};
  };
  if (!learned.empty()) chain::follow_plant(store, occasion, learned, read, track);

  wind::Readings& good = readings.good;
  for (std::size_t i = 0; i < good.size(); ++i) {
    good.power[i] = std::min(chain::as_if_sound(track.plant, good.power[i], good.time(i)), 1.0);
  }
  const Time oldest = until - weather::kYesterday;
  track.blend.verify([&](Time time) { return blend::Reading{good.power_at(time)}; }, oldest);
  chain::verify_spread(track, [&](Time time) { return good.power_at(time); }, site.step, oldest);
  verify_ramps(site, good, track);
}

/// Where several weather models have a step, it is their blend.
wind::Outlook blend_outlooks(const chain::Occasion& occasion,
                             std::span<const wind::Outlook> outlooks,
                             std::span<const blend::Opinion> voices, blend::Blend& blend) {
  const Duration step = occasion.site->step;
  wind::Outlook all = outlooks.front();
  for (std::size_t i = 0; i < all.steps.size() && outlooks.size() > 1; ++i) {
    std::vector<blend::Opinion> opinions;
    for (std::size_t k = 0; k < outlooks.size(); ++k) {
      if (!outlooks[k].steps[i].has_spread()) continue;
      opinions.push_back(
          {voices[k].source, outlooks[k].steps[i], outlooks[k].errors[i], voices[k].stale, true});
    }
    if (opinions.empty()) continue;
    blend::drop_stale(opinions);
    const Time time = occasion.origin + step * std::int64_t(i + 1);
    all.steps[i] = blend.combine(std::move(opinions), time, time - occasion.moment.issue_time, step)
                       .within(0, 1);
  }
  for (const wind::Outlook& other : outlooks.subspan(1)) {
    std::ranges::copy(other.fallbacks, std::back_inserter(all.fallbacks));
  }
  return all;
}

void note_late_runs(std::span<const history::RunsInUse> runs, const wind::Outlook& outlook,
                    v1::Forecast& forecast) {
  const bool any_on_time = std::ranges::any_of(runs, [](const auto& one) { return !one.missed; });
  for (const history::RunsInUse& one : runs) {
    if (!one.missed || !outlook.weather_time) continue;
    service::add_fallback(
        forecast,
        fmt::format("{}: {}", one.describe_missed(),
                    any_on_time ? "the other models are used"
                                : "that of " + format_time(one.newest.issue_time) + " is used"));
  }
  if (outlook.weather_time) return;
  const std::string cause =
      runs.empty()          ? "no weather run has come"
      : runs.front().missed ? runs.front().describe_missed() + ": no earlier run reaches this far"
                            : fmt::format("the weather run of {} has no wind for these hours",
                                          format_time(runs.front().newest.issue_time));
  service::add_fallback(forecast, cause + ", so the farm's own readings are used");
}

}  // namespace

std::vector<std::string> Issuer::issue(service::Context& context, const chain::Occasion& occasion) {
  const config::Site& site = *occasion.site;
  const history::Moment& moment = occasion.moment;
  const MethodFacts& method = config::method_of(site);
  store::Transaction& store = context.store();
  const Time until = moment.readings_until(site);
  const bool wants_fit = site.measurements || site.wind.curve_speed_ms.empty();
  const auto fitted = wants_fit ? shelf_.current(context, site, until) : shelf_.stored(store, site);
  const FarmModels& models =
      fitted
          ? fitted->model
          : unfitted_.try_emplace(site.id, FarmModels{unfitted_model(method.method)}).first->second;
  const FarmModel& best = models.front();
  // The fitter says why, if this lasts.
  if (!can_forecast(farm_of(site), best.model, method.method, site.weather.has_value())) return {};

  v1::Forecast forecast = service::start_forecast(
      site, v1::VARIABLE_POWER, site.method, moment.issue_time, context.now(),
      has_distribution(method.method) ? config_.quantiles : std::span<const double>());
  *forecast.mutable_known_time() = service::to_proto(moment.known_time);
  if (fitted) forecast.set_model_version(fitted->version);

  const auto runs = history::runs_in_use(store, site, moment);
  const auto sources = sources_of(store, occasion, runs, models, forecast.model_version());
  FarmReadings readings =
      read_readings(store, site, moment.issue_time - wind::kReadingsUsed, until);
  const bool is_tracked = site.measurements && method.method == Method::kAuto;
  chain::Track track;
  if (is_tracked) {
    // The blend of several models is surer than its quantiles say.
    const double prior_days = !best.model.shortage.empty() ? 1 : models.size() > 1 ? 4 : 15;
    track =
        chain::load_track(store, occasion, v1::VARIABLE_POWER,
                          {.basis = fmt::format("{} {:x}", prior_days, recipe()->settings(site)),
                           .calibrator = {prior_days, 24}});
    std::vector<chain::LearnedRuns> learned;
    for (const Source& source : sources) {
      if (source.learned) learned.push_back(*source.learned);
    }
    follow_farm(store, occasion, learned, readings, track);
  }

  wind::Outlook outlook = outlook_of(occasion, sources, best,
                                     {.issue_time = moment.issue_time,
                                      .readings = site.measurements ? &readings.good : nullptr,
                                      .seed = stable_hash(forecast.id())},
                                     track.blend);
  const history::Availability available = chain::planned(store, occasion);
  add_outlook(occasion, best, outlook, {is_tracked ? &track : nullptr, &available}, forecast);
  if (site.weather && (method.method == Method::kAuto || method.needs_any(MethodFacts::kWeather))) {
    note_late_runs(runs, outlook, forecast);
  }
  if (track.plant.trouble() != nullptr)
    chain::add_notice(track, site, chain::temperature_at(store, occasion), forecast);
  if (is_tracked) chain::save_track(store, occasion, v1::VARIABLE_POWER, track);

  std::vector<std::string> absent;
  for (const Source& source : sources) {
    if (!source.gathered.absent_neighbour || !outlook.weather_time) continue;
    absent.push_back(*source.gathered.absent_neighbour);
    service::add_fallback(
        forecast,
        "a neighbouring farm's weather run has not come: the forecast stands on this farm's own");
  }
  if (forecast.steps().empty()) {
    spdlog::debug("\"{}\" has no forecast for {}: {}", site.id, format_time(moment.issue_time),
                  forecast.fallback_reason());
  } else {
    service::publish_forecast(context, std::move(forecast));
  }
  return absent;
}

std::vector<Issuer::Source> Issuer::sources_of(const store::Transaction& store,
                                               const chain::Occasion& occasion,
                                               std::span<const history::RunsInUse> runs,
                                               const FarmModels& models,
                                               const std::string& version) {
  const config::Site& site = *occasion.site;
  const auto fit_of = [&](const history::RunsInUse& one) {
    return std::ranges::find(models, one.model(), &FarmModel::weather_model);
  };
  // A weather model with no fit of its own waits for one, unless there is nothing better.
  const bool any_fitted =
      !models.front().model.alone.empty() && std::ranges::any_of(runs, [&](const auto& one) {
        return !one.missed && fit_of(one) != models.end();
      });
  std::vector<Source> sources;
  for (const history::RunsInUse& one : runs) {
    if (fit_of(one) == models.end() && any_fitted) continue;
    const FarmModel& fitted = fit_of(one) != models.end() ? *fit_of(one) : models.front();
    const auto gather = [this, &store, &site, &fitted](const history::StoredRun& run,
                                                       const history::Moment& moment) {
      return gather_weather(store, config_, site, run, moment, fitted.model.neighbours);
    };
    Source& source = sources.emplace_back(&one, &fitted, gather(one.newest, occasion.moment));
    if (fitted.model.alone.empty() || config::method_of(site).method != Method::kAuto) continue;

    // With or without its neighbours, and however far it was prepared, a run gives other estimates.
    const std::uint64_t shape =
        2 * source.gathered.weather.run.size() + (source.gathered.absent_neighbour ? 1 : 0);
    const auto estimate = [this, &site, &fitted, &one, &occasion, gather, shape,
                           basis = stable_hash(version)](const history::StoredRun& run) {
      const bool is_newest = run.issue_time == one.newest.issue_time;
      const history::Moment moment{is_newest ? occasion.moment.issue_time : run.issue_time,
                                   occasion.moment.known_time};
      return estimates_.get(
          store::key({site.id, one.model()}), (basis + (is_newest ? shape : 0)) ^ run.digest,
          [&] { return wind::estimate(farm_of(site), fitted.model, gather(run, moment).weather); });
    };
    source.learned = {&one, &wind::ensemble_for(fitted.model, source.gathered.weather), version,
                      estimate};
  }
  std::ranges::stable_sort(sources, {}, [](const Source& one) {
    return std::pair(one.runs->missed.has_value(), one.fitted);
  });
  if (config::method_of(site).method != Method::kAuto && sources.size() > 1) sources.resize(1);
  return sources;
}

wind::Outlook Issuer::outlook_of(const chain::Occasion& occasion, std::span<const Source> sources,
                                 const FarmModel& best, wind::Situation situation,
                                 blend::Blend& blend) {
  const config::Site& site = *occasion.site;
  const wind::Farm farm = farm_of(site);
  const Method method = config::method_of(site).method;

  // A short run makes a short forecast. Where one is late, there are as many steps as it would
  // have.
  for (const Source& source : sources) {
    const wind::Run& run = source.gathered.weather.run;
    const auto next = run.index(occasion.origin + site.step);
    situation.steps =
        std::max(situation.steps, source.runs->missed || !next ? run.size() : run.size() - *next);
  }
  const std::size_t horizon = site.horizon / site.step;
  situation.steps = situation.steps > 0 ? std::min(situation.steps, horizon) : horizon;

  std::vector<wind::Outlook> outlooks;
  std::vector<blend::Opinion> voices;
  for (const Source& source : sources) {
    const wind::Run& run = source.gathered.weather.run;
    const auto number = blend.weather_source(source.runs->model());
    if (!number ||
        (run.issue_time != situation.issue_time && !run.index(occasion.origin + site.step)))
      continue;
    const auto [newest, before, yesterday] =
        source.learned ? source.learned->estimates() : std::array<chain::SharedEstimates, 3>{};
    wind::Situation own = situation;
    own.weather = &source.gathered.weather;
    own.estimates = {newest.get(), before.get(), yesterday.get()};
    outlooks.push_back(wind::forecast_with_gaps(farm, source.fitted->model, method, own));
    voices.push_back(
        {.source = *number, .stale = source.runs->missed && !sources.front().runs->missed});
  }
  if (outlooks.empty()) return wind::forecast(farm, best.model, method, situation);
  wind::Outlook outlook = blend_outlooks(occasion, outlooks, voices, blend);
  wind::fill_gaps(outlook, method);
  return outlook;
}

}  // namespace pampero::wind_service
