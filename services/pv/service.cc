#include "services/pv/service.h"

#include "chain/plant.h"
#include "chain/solar/forecaster.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "service/topics.h"
#include "services/pv/conversion.h"
#include "services/pv/plant_models.h"

namespace pampero::pv_service {
namespace {

/// The end of the step at or before the issue time, on the grid of the forecast's own steps.
Time origin_of(const v1::Forecast& forecast, Duration step) {
  const Time issue_time = service::from_proto(forecast.issue_time());
  if (forecast.steps().empty()) return floor_to(issue_time, step);
  const Time first = service::from_proto(forecast.steps(0).valid_time());
  const Duration offset = first - floor_to(first, step);
  return floor_to(issue_time - offset, step) + offset;
}

bool is_plant(const config::Site& site) { return site.kind == config::SiteKind::kPv; }

class PvHandler : public service::Handler {
 public:
  explicit PvHandler(const config::Config& config)
      : config_(config),
        agenda_(config, v1::VARIABLE_POWER,
                [](const config::Site& site) {
                  return is_plant(site) && !site.weather && site.region.empty();
                }),
        forecaster_(config, v1::VARIABLE_POWER, nameplate_power) {}

  [[nodiscard]] std::vector<std::string> topics() const override {
    return {topics::kIrradianceForecasts, topics::kMeasurements, topics::kRevisions};
  }

  void handle(const bus::Message& message, service::Context& context) override {
    if (message.topic == topics::kIrradianceForecasts) {
      service::decode_into(message.payload, ghi_);
      on_ghi(ghi_, context);
      return;
    }
    for (const chain::Occasion& occasion : agenda_.take(message, context)) {
      if (chain::has_power_meter_alone(context.store(), occasion)) issue(occasion, {}, context);
    }
  }

  void fit(service::Context& context, v1::FitReport& report) override {
    forecaster_.keep_tracks(context, report);
  }

  [[nodiscard]] std::unique_ptr<service::Handler> make_fitter() const override {
    auto recipes = forecaster_.recipes();
    recipes.insert(recipes.begin(), plants_.recipe());
    return models::make_fitter(config_, std::move(recipes));
  }

  [[nodiscard]] std::unique_ptr<service::Handler> make_replica() const override {
    return make_handler(config_);
  }

 private:
  void on_ghi(const v1::Forecast& ghi, service::Context& context) {
    const config::Site& site = config_.site(ghi.site());
    if (!is_plant(site)) return;
    const Time issue_time = service::from_proto(ghi.issue_time());
    const history::Moment moment{
        issue_time, ghi.has_known_time() ? service::from_proto(ghi.known_time()) : context.now()};
    const PlantInUse plant = PlantModels::in_use(
        site, site.solar.plant_model == "physical"
                  ? nullptr
                  : plants_.current(context, site, moment.readings_until(site)));
    PlantForecasts forecasts =
        convert(site, plant, ghi, AirOutlook(context.store(), site, moment), context.now());
    service::publish_forecast(context, std::move(forecasts.gti));
    issue({&site, moment, origin_of(ghi, site.step)},
          {&forecasts.power, plant.version.empty() ? "nameplate" : site.solar.plant_model},
          context);
  }

  void issue(const chain::Occasion& occasion, const chain::Upstream& upstream,
             service::Context& context) {
    v1::Forecast power = forecaster_.forecast(occasion, upstream, context);
    chain::apply_availability(chain::planned(context.store(), occasion), power);
    service::publish_forecast(context, std::move(power));
  }

  const config::Config& config_;
  chain::Agenda agenda_;
  v1::Forecast ghi_;  ///< Kept for its room.
  PlantModels plants_;
  chain::SolarForecaster forecaster_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<PvHandler>(config);
}

}  // namespace pampero::pv_service
