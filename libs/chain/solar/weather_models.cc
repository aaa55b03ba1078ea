#include "chain/solar/weather_models.h"

#include "models/learned.h"
#include "pampero/v1/solar_models.pb.h"
#include "service/codec.h"

namespace pampero::chain {

station::SolarRun solar_run(const store::Transaction& store, const config::Site& site, Table table,
                            Time origin, const Physics& physics) {
  const Time issue_time = table.issue_time.front();
  const Duration offset = origin - floor_to(origin, site.step);
  const Time start = floor_to(issue_time - offset, site.step) + offset;
  const Time end = std::min(table.time.back(), issue_time + site.horizon + weather::kYesterday);
  const weather::Steps steps{
      start + site.step, site.step,
      static_cast<std::size_t>(std::max(end - start, Duration{0}) / site.step)};
  station::SolarRun run{std::move(table), steps};
  run.ghi = weather::ghi_at_steps(run.table, steps, *site.location, site.solar.turbidity);
  if (physics) {
    run.physics = physics(store, site, run);
  } else {
    for (const double ghi : run.ghi) run.physics.push_back(ghi / history::kPeakIrradiance);
  }
  return run;
}

std::string encode(const WeatherModels& models) {
  v1::SolarWeatherModels stored;
  for (const auto& [weather_model, sites, model] : models.entries) {
    auto& added = *stored.add_models();
    added.set_weather_model(weather_model);
    added.mutable_sites()->Assign(sites.begin(), sites.end());
    models::assign(added.mutable_gains(), model.gains);
    for (const auto& column : model.columns) *added.add_columns() = models::to_proto(column);
    added.set_season(model.season);
    added.set_longest_lead_seconds(model.longest_lead.count());
    *added.mutable_ensemble() = models::to_proto(model.ensemble);
  }
  return stored.SerializeAsString();
}

WeatherModels decode_weather_models(const v1::StoredModel& stored) {
  WeatherModels all;
  const auto payload = service::decode<v1::SolarWeatherModels>(stored.payload());
  for (const auto& each : payload.models()) {
    station::WeatherModel model{{},
                                each.season(),
                                Duration{each.longest_lead_seconds()},
                                models::to_vector(each.gains()),
                                models::from_proto(each.ensemble())};
    for (const auto& column : each.columns()) model.columns.push_back(models::from_proto(column));
    models::check_stored_model(each.sites_size() == each.gains_size() &&
                               model.gains.size() == model.ensemble.learner.sites);
    all.entries.push_back(
        {each.weather_model(), {each.sites().begin(), each.sites().end()}, std::move(model)});
  }
  return all;
}

}  // namespace pampero::chain
