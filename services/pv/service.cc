#include "services/pv/service.h"

#include "service/codec.h"
#include "service/forecasts.h"
#include "service/topics.h"
#include "services/pv/conversion.h"
#include "services/pv/plant_models.h"
#include "sitecast/forecaster.h"
#include "sitecast/progress.h"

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

class PvHandler : public service::Handler {
 public:
  explicit PvHandler(const config::Config& config)
      : config_(config), forecaster_(config, v1::VARIABLE_POWER) {}

  [[nodiscard]] std::vector<std::string> topics() const override {
    return {topics::kIrradianceForecasts, topics::kMeasurements};
  }

  void handle(const bus::Message& message, service::Context& context) override {
    if (message.topic == topics::kMeasurements) {
      on_measurements(service::decode<v1::Measurements>(message.payload), context);
    } else {
      on_ghi(service::decode<v1::Forecast>(message.payload), context);
    }
  }

  void fit(service::Context& context, v1::FitReport& report) override {
    for (const config::Site& site : config_.sites) {
      if (site.kind == config::SiteKind::kPv && site.measurements) {
        PlantModels::fit(context.store(), site, context.now(), &report);
      }
    }
    forecaster_.fit(context, report, [&](const config::Site& site) {
      return conversion_by(site, plants_.stored(context.store(), site));
    });
  }

 private:
  void on_ghi(const v1::Forecast& ghi, service::Context& context) {
    const config::Site& site = config_.site(ghi.site());
    if (site.kind != config::SiteKind::kPv) return;
    const Time issue_time = service::from_proto(ghi.issue_time());
    const PlantInUse plant = plants_.current(context.store(), site, issue_time);
    PlantForecasts forecasts = converter_.convert(
        site, plant, ghi, AirOutlook(context.store(), site, issue_time), context.now());
    if (sitecast::uses_meter(site)) {
      forecasts.power = forecaster_.forecast(
          {site, issue_time, origin_of(ghi, site.step), std::span(&forecasts.power, 1)},
          conversion_by(site, plant), context);
    }
    service::publish_forecast(context, forecasts.gti);
    service::publish_forecast(context, forecasts.power);
  }

  void on_measurements(const v1::Measurements& measurements, service::Context& context) {
    const config::Site& site = config_.site(measurements.site());
    if (site.kind != config::SiteKind::kPv) return;
    store::Transaction& store = context.store();
    const auto newest = sitecast::record_rows(store, site, measurements, context.now());
    if (!newest || !sitecast::Progress(store, {site, v1::VARIABLE_POWER}).begin_run(*newest) ||
        sitecast::starts_with_irradiance(store, site, *newest)) {
      return;
    }
    service::publish_forecast(context, forecaster_.forecast({site, *newest, *newest}, {}, context));
  }

  sitecast::Conversion conversion_by(const config::Site& site, const PlantInUse& plant) {
    return {plant.version.empty() ? "nameplate" : site.solar.plant_model,
            [this, &site, plant](const v1::Forecast& ghi, const Table& run) {
              return converter_.convert(site, plant, ghi, AirOutlook(site, run), Time{}).power;
            }};
  }

  const config::Config& config_;
  Converter converter_;
  PlantModels plants_;
  sitecast::Forecaster forecaster_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<PvHandler>(config);
}

}  // namespace pampero::pv_service
