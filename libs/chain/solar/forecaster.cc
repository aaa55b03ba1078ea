#include "chain/solar/forecaster.h"

#include <fmt/format.h>

#include "chain/plant.h"
#include "chain/solar/draft.h"
#include "chain/solar/pools.h"
#include "chain/solar/settings.h"
#include "core/random.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::chain {
namespace {

/// With less light than this, a step says little of how good the intervals are.
constexpr double kTellingLight = 0.05;

Track fresh_track(const config::Site& site, const std::string& basis, bool is_fitted) {
  constexpr double kHoursOfLight = 10;
  return {.basis = fmt::format("{} {} {:x}", basis, is_fitted, solar_settings(site, true)),
          .calibrator = {is_fitted ? 15.0 : 1.0, kHoursOfLight}};
}

Metered metered_in(const station::Series& series, Time until) {
  Metered metered{{series.start, series.step, 0}};
  for (; metered.steps.count < series.size() && series.time(metered.steps.count) <= until;
       ++metered.steps.count) {
    metered.power.push_back(series[metered.steps.count].metered);
    metered.clear.push_back(series[metered.steps.count].clear);
  }
  return metered;
}

/// Brings the plant's state up to date, and makes the readings those of a sound plant.
void follow_meter(const store::Transaction& store, const Occasion& occasion,
                  std::span<const LearnedRuns> learned, history::Recent& recent, Track& track) {
  const config::Site& site = *occasion.site;
  const Time until = occasion.moment.readings_until(site);
  station::Series& series = recent.series;
  const auto read = [&](Time from) {
    if (from >= series.start) return metered_in(series, until);
    const Time first = occasion.origin - (occasion.origin - from) / site.step * site.step;
    return metered_in(history::Meter(site, v1::VARIABLE_POWER).read(store, first, until, until),
                      until);
  };
  follow_plant(store, occasion, learned, read, track);
  if (track.plant.spells.empty()) return;
  recent.newest_index.reset();
  for (std::size_t place = 0; place <= recent.origin; ++place) {
    station::Sample& sample = series.samples[place];
    sample.value = as_if_sound(track.plant, sample.value, series.time(place));
    if (sample.has_index()) recent.newest_index = place;
  }
  // The notice says why a plant that is off has no usable reading.
  if (working_share(track) == 0) recent.interrupted = false;
}

void verify_track(const station::Series& series, double most, Track& track) {
  const auto sample_at = [&](Time time) {
    const auto place = series.place_of(time);
    return place ? series[*place] : station::Sample{};
  };
  track.blend.verify(
      [&](Time time) {
        const station::Sample sample = sample_at(time);
        return blend::Reading{sample.index(), sample.clear};
      },
      series.start);
  verify_spread(
      track, [&](Time time) { return std::clamp(sample_at(time).value, 0.0, most); }, series.step,
      series.start);
}

/// Adds the steps, through the plant's state and the calibrator if there is a track.
void add_steps(const Occasion& occasion, const Setting& setting,
               std::span<const Distribution> potential, std::span<const double> reference,
               Track* track, v1::Forecast& forecast) {
  const double peak = setting.meter.peak();
  const bool is_power = setting.meter.variable() == v1::VARIABLE_POWER;
  const double share = track != nullptr ? working_share(*track) : 1;
  for (std::size_t place = 0; place < potential.size(); ++place) {
    if (is_missing(potential[place].mean)) continue;
    const Time time = setting.series.time(place);
    const double clear = setting.series[place].clear;
    const double most = is_power ? 1 : station::kLargestIndex * clear;
    const Distribution outlook =
        track != nullptr && clear > 0
            ? finish(*track, occasion, time, potential[place], most, clear > kTellingLight)
            : potential[place];
    v1::Step* step = service::add_distribution(forecast, time, outlook.times(peak),
                                               reference[place] * share * peak);
    if (is_power)
      step->set_potential(peak *
                          std::clamp(potential[place].mean * std::max(share, 1.0), 0.0, 1.0));
  }
}

}  // namespace

SolarForecaster::SolarForecaster(const config::Config& config, v1::Variable variable,
                                 Physics physics)
    : config_(config),
      variable_(variable),
      physics_(std::move(physics)),
      meter_models_(meter_recipe(config, variable), decode_meter_model),
      weather_models_(weather_recipe(config, variable, physics_), decode_weather_models) {}

v1::Forecast SolarForecaster::forecast(const Occasion& occasion, const Upstream& upstream,
                                       service::Context& context) {
  const config::Site& site = *occasion.site;
  const history::Moment& moment = occasion.moment;
  const MethodFacts& method = config::method_of(site);
  store::Transaction& store = context.store();
  // A plant's upstream forecast has the weather in it, and a published image method wants none.
  const bool adds_weather =
      site.weather && variable_ == v1::VARIABLE_GHI && !method.needs_any(MethodFacts::kImages);
  const bool may_pass = upstream.forecast != nullptr && !adds_weather;
  if (may_pass && !config::uses_meter(site)) return std::move(*upstream.forecast);

  const history::Meter meter(site, variable_);
  history::Recent recent = history::read_recent(store, meter, moment, occasion.origin);
  const bool has_meter =
      std::ranges::any_of(recent.series.samples,
                          [](const auto& one) { return !is_missing(one.metered); }) ||
      meter_models_.stored(store, site) != nullptr;
  if (may_pass && !has_meter) return std::move(*upstream.forecast);

  Sources sources{history::runs_in_use(store, site, moment)};
  const Time until = moment.readings_until(site);
  const auto fitted = has_meter ? meter_models_.current(context, site, until) : nullptr;
  if (has_meter && !sources.runs.empty())
    sources.fitted = weather_models_.current(context, site, until);
  find_learned(store, occasion, sources);

  const bool is_guided = upstream.forecast != nullptr || !sources.runs.empty();
  const bool meter_alone = method.method != Method::kAuto && (recent.newest_value || !is_guided);
  v1::Forecast forecast =
      service::start_forecast(site, variable_, site.method, moment.issue_time, context.now(),
                              meter_alone ? std::span<const double>{} : config_.quantiles);
  *forecast.mutable_known_time() = service::to_proto(moment.known_time);
  if (fitted) forecast.set_model_version(fitted->version);

  const bool is_tracked = has_meter && method.method == Method::kAuto;
  Track track;
  if (is_tracked) {
    const bool is_fitted = sources.fitted || (fitted && !site.weather && site.region.empty());
    track = load_track(
        store, occasion, variable_,
        fresh_track(site, sources.fitted ? "learned" : upstream.basis, is_fitted),
        sources.fitted ? "" : fmt::format("{} {:x}", upstream.basis, released_settings(site)));
    if (variable_ == v1::VARIABLE_POWER)
      follow_meter(store, occasion, sources.learned, recent, track);
    verify_track(recent.series, variable_ == v1::VARIABLE_POWER ? 1 : station::kLargestIndex,
                 track);
  }
  if (has_meter && recent.interrupted) {
    service::add_fallback(
        forecast,
        fmt::format("the {} has no usable new reading: {} used", meter.name(),
                    meter_alone || !is_guided ? "older ones are" : "the other inputs are"));
  }

  const Setting setting{meter, recent.series, moment.issue_time};
  Draft draft(setting, recent, fitted ? &fitted->model : nullptr, upstream.forecast);
  const auto potential =
      meter_alone ? draft.from_meter(forecast)
                  : draft.blended(gather(sources, upstream, setting, track.blend, forecast),
                                  track.blend, forecast);
  forecast.set_reference_method(draft.reference_method());
  add_steps(occasion, setting, potential, draft.reference(), is_tracked ? &track : nullptr,
            forecast);
  if (track.plant.trouble() != nullptr)
    add_notice(track, site, temperature_at(store, occasion), forecast);
  if (is_tracked) save_track(store, occasion, variable_, track);
  return forecast;
}

void SolarForecaster::find_learned(const store::Transaction& store, const Occasion& occasion,
                                   Sources& sources) {
  if (!sources.fitted) return;
  const config::Site& site = *occasion.site;
  for (const history::RunsInUse& runs : sources.runs) {
    const auto& entries = sources.fitted->model.entries;
    const auto entry =
        std::ranges::find(entries, runs.model(), &WeatherModels::Entry::weather_model);
    if (entry == entries.end() || std::ranges::count(entry->sites, site.id) == 0) continue;
    const Learned learned{
        &entry->model,
        static_cast<std::size_t>(std::ranges::find(entry->sites, site.id) - entry->sites.begin())};
    const std::uint64_t basis = stable_hash(sources.fitted->version) +
                                (occasion.origin - floor_to(occasion.origin, site.step)).count();
    const auto estimate = [this, &store, &site, &occasion, learned,
                           basis](const history::StoredRun& stored) {
      return estimates_.get(
          store::key({site.id, stored.message.model()}), basis ^ stored.digest, [&] {
            const auto run = solar_run(store, site, stored.table(), occasion.origin, physics_);
            const auto sky = history::Meter(site, variable_)
                                 .sky(store, run.steps.first, run.steps.time(run.steps.count));
            return learned.model->ensemble.learner.estimate(
                learned.model->inputs(run, sky, learned.site), learned.site);
          });
    };
    sources.learned.push_back({&runs, &entry->model.ensemble, sources.fitted->version, estimate});
    sources.models.push_back(learned);
  }
}

std::vector<Guidance> SolarForecaster::gather(const Sources& sources, const Upstream& upstream,
                                              const Setting& setting, blend::Blend& blend,
                                              v1::Forecast& forecast) const {
  std::vector<Guidance> all;
  if (upstream.forecast != nullptr) {
    const bool beside_learned = variable_ == v1::VARIABLE_POWER && !sources.learned.empty();
    all.push_back(guidance_from(*upstream.forecast, setting, beside_learned));
  }
  const bool any_on_time =
      std::ranges::any_of(sources.runs, [](const auto& runs) { return !runs.missed; });
  const auto add = [&](const history::RunsInUse& runs, Guidance guidance) {
    const auto source = blend.weather_source(runs.model());
    if (!source) return;
    guidance.source = *source;
    if (runs.missed) {
      service::add_fallback(
          forecast, runs.describe_missed() +
                        (any_on_time ? ": the other models are used" : ": the last one is used"));
    }
    for (auto& opinion : guidance.opinions) {
      if (opinion) opinion->stale = runs.missed && any_on_time;
    }
    all.push_back(std::move(guidance));
  };

  for (std::size_t i = 0; i < sources.learned.size(); ++i) {
    const LearnedRuns& learned = sources.learned[i];
    const auto& [model, site] = sources.models[i];
    const Table run = learned.runs->newest.table();
    const std::string lacking = run.has("ghi") ? weather::lacking(model->columns, run) : "ghi";
    if (!lacking.empty()) {
      service::add_fallback(
          forecast,
          fmt::format("the weather run lacks {}: the forecast stands on the rest", lacking));
    }
    add(*learned.runs, guidance_from(learned, model->observed(setting.series, site), setting));
  }
  for (const history::RunsInUse& runs : sources.runs) {
    const bool is_learned = std::ranges::count(sources.learned, &runs, &LearnedRuns::runs) > 0;
    if (variable_ != v1::VARIABLE_GHI || is_learned || !runs.newest.table().has("ghi")) continue;
    add(runs, guidance_from(runs, setting));
  }
  return all;
}

void SolarForecaster::keep_tracks(service::Context& context, v1::FitReport& report) const {
  for (const config::Site& site : config_.sites) {
    if (listens_to(site, variable_) && config::method_of(site).method == Method::kAuto) {
      keep_track(context.store(), site, variable_, context.now(), report);
    }
  }
}

}  // namespace pampero::chain
