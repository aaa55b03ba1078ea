#include "services/irradiance/service.h"

#include "runtime/codec.h"
#include "runtime/forecasts.h"
#include "runtime/topics.h"
#include "services/irradiance/satellite.h"

namespace pampero::irradiance_service {
namespace {

class IrradianceHandler : public runtime::Handler {
 public:
  explicit IrradianceHandler(const config::Config& config) : config_(config) {}

  [[nodiscard]] std::vector<std::string> topics() const override { return {topics::kClouds}; }

  void handle(const bus::Message& message, runtime::Context& context) override {
    const auto clouds = runtime::decode<v1::Clouds>(message.payload);
    const config::Site& site = config_.site(clouds.site());
    if (const auto estimate = satellite_estimate(site, clouds)) {
      context.publish(topics::kEstimates, site.id, *estimate);
    }
    runtime::publish_forecast(context,
                              satellite_forecast(site, clouds, config_.quantiles, context.now()));
  }

 private:
  const config::Config& config_;
};

}  // namespace

std::unique_ptr<runtime::Handler> make_handler(const config::Config& config) {
  return std::make_unique<IrradianceHandler>(config);
}

}  // namespace pampero::irradiance_service
