#include "services/pv/plant_models.h"

#include "chain/solar/settings.h"
#include "history/availability.h"
#include "history/history.h"
#include "models/learned.h"
#include "pampero/v1/solar_models.pb.h"
#include "service/codec.h"
#include "services/pv/fit_plant.h"

namespace pampero::pv_service {
namespace {

std::string encode_plant(const PlantModel& model) {
  v1::PlantModel stored;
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

PlantModel decode_plant(const v1::StoredModel& stored) {
  const auto plant = service::decode<v1::PlantModel>(stored.payload());
  models::check_stored_model(plant.yield_mw() > 0 && plant.clip_mw() > 0 &&
                             plant.angular_loss() > 0 && plant.nominal_mw() > 0 &&
                             plant.threshold() > 0);
  return {{plant.yield_mw(), plant.clip_mw(), plant.temperature_coefficient(), plant.angular_loss(),
           plant.low_light(), plant.row_shade(), plant.east_gain()},
          {plant.nominal_mw(), plant.slope(), plant.threshold()}};
}

class PlantRecipe final : public models::Recipe {
 public:
  [[nodiscard]] std::string kind(const config::Site& site) const override {
    return site.kind == config::SiteKind::kPv && site.measurements ? "pv.plant" : "";
  }

  [[nodiscard]] std::uint32_t format() const override { return 2; }

  [[nodiscard]] std::uint64_t settings(const config::Site& site) const override {
    return chain::solar_settings(site);
  }

  [[nodiscard]] Duration pause(const config::Site& /*site*/) const override {
    return std::chrono::days{1};
  }

  [[nodiscard]] std::optional<models::Fit> fit(const store::Transaction& store,
                                               const models::Order& order) const override {
    const config::Site& site = *order.pool.front();
    const Time from = order.until - plant_history_span(site);
    Table rows = history::read_measurements(store, site, from, order.until);
    const history::Availability available(store, site, from, order.until, order.until);
    for (std::size_t row = 0; !available.is_whole() && row < rows.column("power").size(); ++row) {
      if (available.share(rows.time[row]) < 1) rows.columns["power"][row] = kMissing;
    }
    const auto model = fit_plant(site, rows, order.report);
    if (!model) return std::nullopt;
    return models::Fit{
        encode_plant(*model),
        models::refit_time(order.until, order.until - rows.time.front(), std::chrono::days{14}),
        {&site}};
  }

  [[nodiscard]] models::Terms terms(const config::Site& site,
                                    const v1::StoredModel& stored) const override {
    if (stored.format_version() > 1) return Recipe::terms(site, stored);
    const auto plant = service::decode<v1::PlantModel>(stored.payload());
    models::check_stored_model(plant.has_terms());
    return {service::from_proto(plant.terms().due()),
            plant.terms().settings() == chain::released_settings(site) ? settings(site) : 0};
  }
};

}  // namespace

PlantModels::PlantModels() : Shelf(std::make_shared<PlantRecipe>(), decode_plant) {}

}  // namespace pampero::pv_service
