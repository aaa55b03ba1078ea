#include "chain/track.h"

#include <fmt/format.h>

#include "chain/track_form.h"
#include "models/recipe.h"
#include "models/store.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::chain {
namespace {

/// By the issue time of the forecast that left it.
std::string track_series(const config::Site& site, v1::Variable variable) {
  return store::key({"track", site.id, service::variable_name(variable)});
}

/// A scan may come after the fallbacks that stood in for it, and a farm's run is forecast at its
/// own issue time, hours after that has passed.
Duration time_kept(const config::Site& site) {
  if (!site.region.empty()) return std::chrono::hours{2};
  if (site.kind != config::SiteKind::kWind || !site.weather) return Duration{0};
  return std::max<Duration>(site.weather->delay + site.wind.weather_grace, std::chrono::hours{6});
}

models::ModelName kept_name(const config::Site& site, v1::Variable variable) {
  return {site.id, fmt::format("{}.blend", service::variable_name(variable))};
}

/// For an input that is later than tracks are kept, the oldest does: the site must not start anew.
std::optional<store::Entry> running_track(const store::Transaction& store, const Occasion& occasion,
                                          v1::Variable variable) {
  const std::string series = track_series(*occasion.site, variable);
  const Time issue_time = occasion.moment.issue_time;
  if (auto before = store.latest(series, issue_time - Duration{1})) return before;
  const Time begun = beginning_of(store, *occasion.site).value_or(kDistantPast);
  if (issue_time < begun + time_kept(*occasion.site)) return std::nullopt;
  auto later = store.range(series, {.from = issue_time + Duration{1}, .limit = 1});
  return later.empty() ? std::nullopt : std::optional(std::move(later.front()));
}

v1::ReportTable weights_table(const config::Site& site, const blend::Blend& blend) {
  v1::ReportTable table;
  table.set_title("Weights by lead");
  table.add_columns("lead");
  for (const auto& source : blend.sources) table.add_columns(source);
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

Track load_track(const store::Transaction& store, const Occasion& occasion, v1::Variable variable,
                 Track fresh, const std::string& released_basis) {
  const config::Site& site = *occasion.site;
  const auto take = [&](std::string_view bytes) {
    const auto stored = service::decode<v1::Track>(bytes);
    if (stored.format_version() != kTrackFormat || stored.basis() != fresh.basis) return false;
    restore(stored, fresh);
    return true;
  };
  const auto take_released = [&](std::string_view bytes) {
    const auto stored = service::decode<v1::BlendState>(bytes);
    if (stored.format_version() != 1 || stored.basis() != released_basis) return false;
    restore(stored, fresh.blend);
    return true;
  };

  if (const auto running = running_track(store, occasion, variable)) {
    if (take(running->value)) return fresh;
  } else if (const auto blob =
                 store.get(store::key({"blend", site.id, service::variable_name(variable)}))) {
    if (take_released(blob->bytes())) return fresh;
  }
  if (const auto kept = models::load_model(store, kept_name(site, variable), kTrackFormat)) {
    kept->format_version() == 1 ? take_released(kept->payload()) : take(kept->payload());
  }
  return fresh;
}

void save_track(store::Transaction& store, const Occasion& occasion, v1::Variable variable,
                const Track& track) {
  const config::Site& site = *occasion.site;
  const Time issue_time = occasion.moment.issue_time;
  if (issue_time < beginning_of(store, site).value_or(kDistantPast)) return;
  const std::string series = track_series(site, variable);
  store.append(series, issue_time, to_proto(track).SerializeAsString());
  if (const auto oldest = store.latest(series, issue_time - time_kept(site) - Duration{1})) {
    store.drop_before(series, oldest->time);
  }
}

void keep_track(store::Transaction& store, const config::Site& site, v1::Variable variable,
                Time until, v1::FitReport& report) {
  Track track;
  if (const auto running = store.latest(track_series(site, variable), until)) {
    restore(service::decode<v1::Track>(running->value), track);
  }
  models::save_model(store, kept_name(site, variable), kTrackFormat, until,
                     to_proto(track).SerializeAsString(),
                     models::Terms{until, models::settings_with_inputs(site, 0, true)});
  double hours = 0;
  for (const auto& [key, cell] : track.blend.cells) hours = std::max(hours, cell.hours);
  if (hours == 0) return;
  v1::FitSection& section = *report.add_sections();
  section.set_subject(site.id);
  section.set_title(fmt::format("blend with the {}",
                                variable == v1::VARIABLE_POWER ? "power meter" : "pyranometer"));
  section.add_notes(fmt::format("From about {:.0f} hours of verified forecasts.", hours));
  *section.add_tables() = weights_table(site, track.blend);
}

std::optional<Time> track_kept_at(const store::Transaction& store, const config::Site& site) {
  const auto variable =
      site.kind == config::SiteKind::kStation ? v1::VARIABLE_GHI : v1::VARIABLE_POWER;
  const auto kept = models::load_model(store, kept_name(site, variable), kTrackFormat);
  if (!kept || kept->format_version() != kTrackFormat ||
      kept->settings() != models::settings_with_inputs(site, 0, true)) {
    return std::nullopt;
  }
  return service::from_proto(kept->fitted_until());
}

}  // namespace pampero::chain
