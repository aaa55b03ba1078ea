#include "services/irradiance/service.h"

#include "chain/solar/forecaster.h"
#include "history/history.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "service/topics.h"
#include "services/irradiance/satellite.h"

namespace pampero::irradiance_service {
namespace {

/// A site with a region gets a forecast for each Clouds, which go on coming when the scans stop.
/// Any other gets those of its agenda.
class IrradianceHandler : public service::Handler {
 public:
  explicit IrradianceHandler(const config::Config& config)
      : config_(config),
        agenda_(config, v1::VARIABLE_GHI,
                [](const config::Site& site) { return site.kind != config::SiteKind::kWind; }),
        forecaster_(config, v1::VARIABLE_GHI) {}

  [[nodiscard]] std::vector<std::string> topics() const override {
    auto all = chain::Agenda::topics();
    all.emplace_back(topics::kClouds);
    return all;
  }

  void handle(const bus::Message& message, service::Context& context) override {
    if (message.topic == topics::kClouds) {
      service::decode_into(message.payload, clouds_);
      on_clouds(clouds_, context);
      return;
    }
    for (const chain::Occasion& occasion : agenda_.take(message, context)) {
      if (chain::has_power_meter_alone(context.store(), occasion)) continue;
      service::publish_forecast(context, forecaster_.forecast(occasion, {}, context));
    }
  }

  void fit(service::Context& context, v1::FitReport& report) override {
    forecaster_.keep_tracks(context, report);
  }

  [[nodiscard]] std::unique_ptr<service::Handler> make_fitter() const override {
    return models::make_fitter(config_, forecaster_.recipes());
  }

  [[nodiscard]] std::unique_ptr<service::Handler> make_replica() const override {
    return make_handler(config_);
  }

 private:
  void on_clouds(const v1::Clouds& clouds, service::Context& context) {
    const config::Site& site = config_.site(clouds.site());
    if (auto estimate = satellite_estimate(site, clouds)) {
      context.publish(topics::kEstimates, site.id, *estimate);
      if (site.measurements) {
        // The meter's models and the plant's learn from the satellite's GHI beside the readings.
        estimate->mutable_rows(0)->clear_reflectance();
        history::record_measurements(context.store(), site, *estimate);
      }
    }
    const Time issue_time = service::from_proto(clouds.issue_time());
    const config::Region* region = config_.find_region(site.region);
    const history::Moment moment{
        issue_time, region != nullptr ? issue_time + region->images.delay : issue_time};
    v1::Forecast seen = satellite_forecast(site, clouds, config_.quantiles, context.now());
    *seen.mutable_known_time() = service::to_proto(moment.known_time);
    if (site.weather || site.measurements) {
      seen =
          forecaster_.forecast({&site, moment, floor_to(issue_time, site.step)}, {&seen}, context);
    }
    service::publish_forecast(context, std::move(seen));
  }

  const config::Config& config_;
  chain::Agenda agenda_;
  v1::Clouds clouds_;  ///< Kept for its room.
  chain::SolarForecaster forecaster_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<IrradianceHandler>(config);
}

}  // namespace pampero::irradiance_service
