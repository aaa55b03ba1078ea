#include "services/gateway/service.h"

#include "core/error.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/gateway/archive.h"
#include "services/gateway/feed.h"

namespace pampero::gateway_service {
namespace {

class Archiver final : public service::Handler {
 public:
  explicit Archiver(const config::Config& config) : config_(&config) {}

  [[nodiscard]] std::vector<std::string> topics() const override {
    return {topics::kForecasts.begin(), topics::kForecasts.end()};
  }

  void handle(const bus::Message& message, service::Context& context) override {
    const auto forecast = service::decode<v1::Forecast>(message.payload);
    const auto& site = forecast.site();
    if (site.empty() || forecast.variable() == v1::VARIABLE_UNSPECIFIED ||
        !v1::Variable_IsValid(forecast.variable()) || !forecast.has_issue_time() ||
        !forecast.has_created_time()) {
      throw InputError("a forecast needs a site, a variable, an issue_time and a created_time");
    }
    // The topics still hold the forecasts of a site that has left the configuration.
    if (config_->find_site(site) == nullptr && config_->find_portfolio(site) == nullptr) return;
    Archive archive(context.store(), site, forecast.variable());
    if (archive.add(forecast, config_->serve.keep_forecasts))
      Feed::append(context.store(), forecast);
  }

 private:
  const config::Config* config_;
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& config) {
  return std::make_unique<Archiver>(config);
}

}  // namespace pampero::gateway_service
