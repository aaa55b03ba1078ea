#include "services/pv/plant_models.h"

#include "history/history.h"
#include "models/learned.h"
#include "service/codec.h"
#include "services/pv/fit_plant.h"

namespace pampero::pv_service {
namespace {

constexpr std::uint32_t kPlantFormat = 1;

models::ModelName plant_name(const config::Site& site) { return {site.id, "pv.plant"}; }

bool wants_fit(const config::Site& site) {
  return site.measurements && site.solar.plant_model != "physical";
}

std::string encode_plant(const sitecast::RefitTerms& terms, const PlantModel& model) {
  v1::PlantModel stored;
  *stored.mutable_terms() = sitecast::to_proto(terms);
  stored.set_yield_mw(model.response.yield_mw);
  stored.set_clip_mw(model.response.clip_mw);
  stored.set_temperature_coefficient(model.response.temperature_coefficient);
  stored.set_angular_loss(model.response.angular_loss);
  stored.set_low_light(model.response.low_light);
  stored.set_row_shade(model.response.row_shade);
  stored.set_east_gain(model.response.east_gain);
  stored.set_nominal_mw(model.quadratic.nominal_mw);
  stored.set_slope(model.quadratic.slope);
  stored.set_threshold(model.quadratic.threshold);
  return stored.SerializeAsString();
}

}  // namespace

PlantModels::PlantModels() : cache_(kPlantFormat, decode) {}

PlantModels::Kept PlantModels::decode(const v1::StoredModel& stored) {
  const auto plant = service::decode<v1::PlantModel>(stored.payload());
  models::check_stored_model(plant.yield_mw() > 0 && plant.clip_mw() > 0 &&
                             plant.angular_loss() > 0 && plant.nominal_mw() > 0 &&
                             plant.threshold() > 0);
  return {sitecast::from_proto(plant.terms()),
          {{plant.yield_mw(), plant.clip_mw(), plant.temperature_coefficient(),
            plant.angular_loss(), plant.low_light(), plant.row_shade(), plant.east_gain()},
           {plant.nominal_mw(), plant.slope(), plant.threshold()}}};
}

PlantInUse PlantModels::stored(const store::Transaction& store, const config::Site& site) {
  const auto kept = wants_fit(site) ? cache_.get(store, plant_name(site)) : nullptr;
  if (!kept || kept->model.terms.settings != sitecast::settings_of(site)) {
    return PlantInUse::nameplate(site);
  }
  return PlantInUse::fitted(site, kept->model.model, kept->version);
}

PlantInUse PlantModels::current(store::Transaction& store, const config::Site& site, Time time) {
  if (wants_fit(site)) {
    const auto kept = cache_.get(store, plant_name(site));
    const bool holds = kept && kept->model.terms.hold(time, sitecast::settings_of(site));
    if (!holds && sitecast::begin_attempt(store, plant_name(site), time, std::chrono::days{1})) {
      fit(store, site, time, nullptr);
    }
  }
  return stored(store, site);
}

void PlantModels::fit(store::Transaction& store, const config::Site& site, Time until,
                      v1::FitReport* report) {
  const Table rows =
      history::read_measurements(store, site, until - plant_history_span(site), until);
  const auto model = fit_plant(site, rows, report);
  if (!model) return;
  const sitecast::RefitTerms terms{
      sitecast::refit_time(until, until - rows.time.front(), std::chrono::days{14}),
      sitecast::settings_of(site)};
  models::save_model(store, plant_name(site), kPlantFormat, until, encode_plant(terms, *model));
}

}  // namespace pampero::pv_service
