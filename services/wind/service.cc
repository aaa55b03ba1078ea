#include "services/wind/service.h"

#include "config/methods.h"
#include "core/random.h"
#include "service/codec.h"
#include "service/ticks.h"
#include "service/topics.h"
#include "services/wind/issuer.h"

namespace pampero::wind_service {
namespace {

bool is_farm(const config::Site& site) { return site.kind == config::SiteKind::kWind; }

/// The farms whose newest forecast lacked this one's run. Each has a place of its own.
std::string awaited_series(const std::string& farm) {
  return store::key({"wind", farm, "awaited"});
}

class WindHandler final : public service::Handler {
 public:
  explicit WindHandler(const config::Config& config)
      : config_(config), agenda_(config, v1::VARIABLE_POWER, is_farm), issuer_(config) {}

  [[nodiscard]] std::vector<std::string> topics() const override { return chain::Agenda::topics(); }

  void handle(const bus::Message& message, service::Context& context) override {
    for (const chain::Occasion& occasion : agenda_.take(message, context)) {
      const std::string& id = occasion.site->id;
      for (const auto& neighbour : issuer_.issue(context, occasion)) {
        context.store().append(awaited_series(neighbour), from_seconds(stable_hash(id) >> 32), id);
      }
    }
    if (message.topic == topics::kWeather) {
      call_back(service::decode<v1::WeatherRun>(message.payload).site(), context);
    }
  }

  void fit(service::Context& context, v1::FitReport& report) override {
    for (const config::Site& site : config_.sites) {
      if (is_farm(site) && site.measurements && config::method_of(site).method == Method::kAuto) {
        chain::keep_track(context.store(), site, v1::VARIABLE_POWER, context.now(), report);
      }
    }
  }

  [[nodiscard]] std::unique_ptr<service::Handler> make_fitter() const override {
    return models::make_fitter(config_, {issuer_.recipe()});
  }

 private:
  /// Has the forecasts made again that waited for a run of this farm.
  static void call_back(const std::string& farm, service::Context& context) {
    for (const auto& [place, id] : context.store().range(awaited_series(farm), {})) {
      context.store().erase(awaited_series(farm), place);
      context.publish(topics::kRevisions, id, service::make_tick(id, kDistantPast));
    }
  }

  const config::Config& config_;
  chain::Agenda agenda_;
  Issuer issuer_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<WindHandler>(config);
}

}  // namespace pampero::wind_service
