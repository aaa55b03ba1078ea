#include "sitecast/blend_store.h"

#include <fmt/core.h>

#include <algorithm>

#include "history/history.h"
#include "models/learned.h"
#include "models/store.h"
#include "pampero/v1/solar_models.pb.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "sitecast/guidance.h"
#include "sitecast/refit.h"
#include "sitecast/weather_ghi.h"

namespace pampero::sitecast {
namespace {

constexpr std::uint32_t kBlendFormat = 1;

models::ModelName blend_name(const Meter& meter) {
  return {meter.site().id, fmt::format("{}.blend", service::variable_name(meter.variable()))};
}

std::string blend_key(const Meter& meter) {
  return store::key({"blend", meter.site().id, service::variable_name(meter.variable())});
}

std::string basis_of(const Meter& meter, const Conversion& conversion) {
  return fmt::format("{} {:x}", conversion.basis, settings_of(meter.site()));
}

template <typename Field, typename Values>
void put_numbers(Field* field, const Values& values) {
  for (const double value : values) field->Add(value);
}

template <typename Field, typename Values>
void get_numbers(const Field& field, Values& values) {
  models::check_stored_model(field.size() == std::ssize(values));
  std::ranges::copy(field, values.begin());
}

v1::BlendState encode_blend(const station::Blend& blend, const std::string& basis) {
  v1::BlendState state;
  state.set_format_version(kBlendFormat);
  state.set_basis(basis);
  for (const auto& [key, cell] : blend.cells) {
    v1::BlendState::Cell& stored = *state.add_cells();
    stored.set_key(key);
    put_numbers(stored.mutable_gram(), cell.sums.gram);
    put_numbers(stored.mutable_moments(), cell.sums.moments);
    put_numbers(stored.mutable_corrections(), cell.corrections);
    put_numbers(stored.mutable_squares(), cell.squares);
    stored.set_hours(cell.hours);
    put_numbers(stored.mutable_hours_held(), cell.hours_held);
    stored.set_last_trial_seconds(to_seconds(cell.last_trial));
  }
  for (const auto& trial : blend.trials) {
    v1::BlendState::Trial& stored = *state.add_trials();
    stored.set_valid_seconds(to_seconds(trial.valid_time));
    stored.set_band(trial.band);
    stored.set_hours(trial.hours);
    put_numbers(stored.mutable_means(), trial.means);
    put_numbers(stored.mutable_errors(), trial.errors);
    put_numbers(stored.mutable_centre(), trial.centre);
  }
  return state;
}

station::Blend decode_blend(const v1::BlendState& state) {
  station::Blend blend;
  for (const auto& stored : state.cells()) {
    station::Blend::Cell& cell = blend.cells[stored.key()];
    get_numbers(stored.gram(), cell.sums.gram);
    get_numbers(stored.moments(), cell.sums.moments);
    get_numbers(stored.corrections(), cell.corrections);
    get_numbers(stored.squares(), cell.squares);
    cell.hours = stored.hours();
    get_numbers(stored.hours_held(), cell.hours_held);
    cell.last_trial = from_seconds(stored.last_trial_seconds());
  }
  for (const auto& stored : state.trials()) {
    auto& trial = blend.trials.emplace_back(from_seconds(stored.valid_seconds()), stored.band(),
                                            stored.hours());
    get_numbers(stored.means(), trial.means);
    get_numbers(stored.errors(), trial.errors);
    get_numbers(stored.centre(), trial.centre);
  }
  return blend;
}

/// Makes the trials of a run at `origin`. Fading persistence stands in for the meter's model,
/// which has seen these days and would look better than it is.
void rehearse(const station::Series& series, std::size_t origin, std::size_t leads,
              const Guidance& weather, station::Blend& blend) {
  const auto newest = series.readings(origin, 1);
  for (std::size_t target = origin + 1; target < std::min(origin + leads + 1, series.size());
       ++target) {
    if (!series[target].has_index() || weather.step(target) == nullptr) continue;
    const Duration lead = series.span(target - origin);
    station::Opinions opinions;
    opinions[station::kWeather] = weather.opinion(target);
    if (!newest.empty()) {
      const Duration reach = series.span(target - newest[0]);
      const double error = station::fading_error(reach);
      opinions[station::kMeter] = {
          station::usual_outlook(station::fading_index(series[newest[0]].index(), reach), error),
          error, is_stale(reach - lead, lead, series.step)};
    }
    static_cast<void>(
        blend.combine(station::heard(opinions), series.time(target), lead, series.step));
  }
}

station::Blend learn_from_weather(const store::Transaction& store, const Meter& meter,
                                  const Conversion& conversion, Time until) {
  constexpr Duration kSpan = std::chrono::days{30};
  const config::Site& site = meter.site();
  station::Blend blend;
  if (!site.weather) return blend;
  const station::Series series = meter.history(store, until, kSpan, nullptr);
  const auto runs = history::read_weather(store, site, until - kSpan, until);
  const std::size_t stride = std::max<std::size_t>(std::chrono::minutes{30} / site.step, 1);
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const Time arrives = runs[i].issue_time.front() + site.weather->delay;
    const Time replaced =
        i + 1 < runs.size() ? runs[i + 1].issue_time.front() + site.weather->delay : until;
    const auto first = series.place_of(arrives);
    if (!first || !runs[i].has("ghi")) continue;
    v1::Forecast forecast = weather_ghi(site, runs[i], series.time(*first),
                                        std::min(replaced + site.horizon, runs[i].time.back()));
    if (conversion.apply) forecast = conversion.apply(forecast, runs[i]);
    const Guidance weather(forecast, meter, series, series.time(*first));
    for (std::size_t origin = *first; origin < series.size() && series.time(origin) < replaced;
         origin += stride) {
      rehearse(series, origin, site.horizon / site.step, weather, blend);
    }
    blend.verify(series);
  }
  return blend;
}

v1::ReportTable weights_table(const config::Site& site, const station::Blend& blend) {
  v1::ReportTable table;
  table.set_title("Weights by lead");
  for (const char* column : {"lead", "meter", "images", "weather"}) table.add_columns(column);
  for (Duration lead = site.step; lead <= site.horizon; lead *= 3) {
    const auto weights = blend.weights(lead);
    if (!weights) continue;
    v1::ReportRow& row = *table.add_rows();
    row.add_cells(format_duration(lead));
    for (const double weight : *weights) {
      row.add_cells(is_missing(weight) ? "" : fmt::format("{:.2f}", weight));
    }
  }
  return table;
}

}  // namespace

station::Blend load_blend(const store::Transaction& store, const Meter& meter,
                          const Conversion& conversion, Time time) {
  const auto usable = [&](const v1::BlendState& state) {
    return state.format_version() == kBlendFormat && state.basis() == basis_of(meter, conversion);
  };
  const auto running = service::load<v1::BlendState>(store, blend_key(meter));
  if (running && usable(*running)) return decode_blend(*running);
  if (const auto kept = models::load_model(store, blend_name(meter), kBlendFormat)) {
    const auto state = service::decode<v1::BlendState>(kept->payload());
    if (usable(state)) return decode_blend(state);
  }
  return learn_from_weather(store, meter, conversion, time);
}

void save_blend(store::Transaction& store, const Meter& meter, const Conversion& conversion,
                const station::Blend& blend) {
  service::save(store, blend_key(meter), encode_blend(blend, basis_of(meter, conversion)));
}

void keep_blend(store::Transaction& store, const Meter& meter, const Conversion& conversion,
                Time until, v1::FitReport& report) {
  const station::Blend blend = load_blend(store, meter, conversion, until);
  double hours = 0;
  for (const auto& [key, cell] : blend.cells) hours = std::max(hours, cell.hours);
  if (hours == 0) return;
  models::save_model(store, blend_name(meter), kBlendFormat, until,
                     encode_blend(blend, basis_of(meter, conversion)).SerializeAsString());
  v1::FitSection& section = *report.add_sections();
  section.set_subject(meter.site().id);
  section.set_title(fmt::format("blend with the {}", meter.name()));
  section.add_notes(fmt::format("From about {:.0f} hours of verified forecasts.", hours));
  *section.add_tables() = weights_table(meter.site(), blend);
}

}  // namespace pampero::sitecast
