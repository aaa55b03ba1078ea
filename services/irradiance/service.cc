#include "services/irradiance/service.h"

#include "history/history.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "service/topics.h"
#include "services/irradiance/satellite.h"
#include "sitecast/forecaster.h"
#include "sitecast/progress.h"
#include "sitecast/weather_ghi.h"

namespace pampero::irradiance_service {
namespace {

/// A site with a region gets a run for each Clouds, which go on coming when the scans stop. Any
/// other gets one for each new row and weather run, and for each tick once its rows have stopped.
class IrradianceHandler : public service::Handler {
 public:
  explicit IrradianceHandler(const config::Config& config)
      : config_(config), forecaster_(config, v1::VARIABLE_GHI) {}

  [[nodiscard]] std::vector<std::string> topics() const override {
    return {topics::kClouds, topics::kMeasurements, topics::kWeather, topics::kTicks};
  }

  void handle(const bus::Message& message, service::Context& context) override {
    if (message.topic == topics::kClouds) {
      on_clouds(service::decode<v1::Clouds>(message.payload), context);
    } else if (message.topic == topics::kMeasurements) {
      on_measurements(service::decode<v1::Measurements>(message.payload), context);
    } else if (message.topic == topics::kWeather) {
      on_weather(service::decode<v1::WeatherRun>(message.payload), context);
    } else {
      on_tick(service::decode<v1::Tick>(message.payload), context);
    }
  }

  void fit(service::Context& context, v1::FitReport& report) override {
    forecaster_.fit(context, report, [](const config::Site&) { return sitecast::Conversion{}; });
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
    std::vector<v1::Forecast> guidance;
    guidance.push_back(satellite_forecast(site, clouds, config_.quantiles, context.now()));
    if (!site.weather && !site.measurements) {
      service::publish_forecast(context, guidance.front());
      return;
    }
    const Time issue_time = service::from_proto(clouds.issue_time());
    issue(site, issue_time, floor_to(issue_time, site.step), std::move(guidance), context);
  }

  void on_measurements(const v1::Measurements& measurements, service::Context& context) {
    const config::Site& site = config_.site(measurements.site());
    if (site.kind == config::SiteKind::kWind) return;
    store::Transaction& store = context.store();
    const auto newest = sitecast::record_rows(store, site, measurements, context.now());
    if (!newest || !site.region.empty()) return;
    sitecast::Progress progress(store, {site, v1::VARIABLE_GHI});
    progress.note_row(*newest);
    if (progress.begin_run(*newest) && sitecast::starts_with_irradiance(store, site, *newest)) {
      issue(site, *newest, *newest, {}, context);
    }
  }

  void on_weather(const v1::WeatherRun& run, service::Context& context) {
    const config::Site& site = config_.site(run.site());
    if (site.kind == config::SiteKind::kWind) return;
    history::record_weather(context.store(), site, run, context.now());
    const Time issue_time = service::from_proto(run.issue_time());
    if (site.region.empty() && site.weather && issue_time <= context.now() + std::chrono::days{1}) {
      issue_between_rows(site, issue_time, context);
    }
  }

  void on_tick(const v1::Tick& tick, service::Context& context) {
    const config::Site* site = config_.find_site(tick.subject());
    if (site == nullptr || site->kind == config::SiteKind::kWind || !site->region.empty() ||
        !site->measurements || !site->weather) {
      return;
    }
    // Live, a row comes some time after its stamp, so one step's wait is not yet an outage.
    const Time due =
        floor_to(service::from_proto(tick.time()) - site->measurements->delay, site->step);
    const Time last_row = sitecast::Progress(context.store(), {*site, v1::VARIABLE_GHI}).last_row();
    if (last_row != kDistantPast && due - last_row >= 2 * site->step) {
      issue_between_rows(*site, due, context);
    }
  }

  /// The steps stay on the grid of the meter's stamps, which need not be on the hour.
  void issue_between_rows(const config::Site& site, Time issue_time, service::Context& context) {
    sitecast::Progress progress(context.store(), {site, v1::VARIABLE_GHI});
    if (!progress.begin_run(issue_time)) return;
    const Duration offset = progress.last_row() - floor_to(progress.last_row(), site.step);
    issue(site, issue_time, floor_to(issue_time - offset, site.step) + offset, {}, context);
  }

  void issue(const config::Site& site, Time issue_time, Time origin,
             std::vector<v1::Forecast> guidance, service::Context& context) {
    // A published image method stands on the images alone.
    if (site.weather && (site.method == "auto" || sitecast::uses_meter(site))) {
      const auto run = history::latest_weather(context.store(), site, issue_time);
      if (run && run->has("ghi")) guidance.push_back(from_weather(site, *run, issue_time, origin));
    }
    service::publish_forecast(
        context, forecaster_.forecast({site, issue_time, origin, guidance}, {}, context));
  }

  static v1::Forecast from_weather(const config::Site& site, const Table& run, Time issue_time,
                                   Time origin) {
    constexpr Duration kLongestWait = std::chrono::hours{26};
    v1::Forecast forecast = sitecast::weather_ghi(site, run, origin, issue_time + site.horizon);
    if (issue_time - run.issue_time.front() > kLongestWait + site.weather->delay) {
      service::add_fallback(forecast, "no weather run has come for a day: the last one is used");
    }
    return forecast;
  }

  const config::Config& config_;
  sitecast::Forecaster forecaster_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<IrradianceHandler>(config);
}

}  // namespace pampero::irradiance_service
