#include "services/pv/service.h"

#include "runtime/codec.h"
#include "runtime/forecasts.h"
#include "runtime/topics.h"
#include "services/pv/conversion.h"

namespace pampero::pv_service {
namespace {

class PvHandler : public runtime::Handler {
 public:
  explicit PvHandler(const config::Config& config) : config_(config) {}

  [[nodiscard]] std::vector<std::string> topics() const override {
    return {topics::kIrradianceForecasts};
  }

  void handle(const bus::Message& message, runtime::Context& context) override {
    const auto ghi = runtime::decode<v1::Forecast>(message.payload);
    const config::Site& site = config_.site(ghi.site());
    if (site.kind != config::SiteKind::kPv) return;
    const AirOutlook air(context.store(), site, runtime::from_proto(ghi.issue_time()));
    const auto forecasts =
        converter_.convert(site, {site.solar.plant.response}, ghi, air, context.now());
    runtime::publish_forecast(context, forecasts.gti);
    runtime::publish_forecast(context, forecasts.power);
  }

 private:
  const config::Config& config_;
  Converter converter_;
};

}  // namespace

std::unique_ptr<runtime::Handler> make_handler(const config::Config& config) {
  return std::make_unique<PvHandler>(config);
}

}  // namespace pampero::pv_service
