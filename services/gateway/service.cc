#include "services/gateway/service.h"

#include "archive/runs.h"
#include "core/error.h"
#include "service/codec.h"
#include "service/topics.h"

namespace pampero::gateway_service {
namespace {

class ForecastCheck final : public service::Handler {
 public:
  [[nodiscard]] std::vector<std::string> topics() const override {
    return {topics::kForecasts.begin(), topics::kForecasts.end()};
  }

  void handle(const bus::Message& message, service::Context& /*context*/) override {
    const auto forecast = service::decode<v1::Forecast>(message.payload);
    if (forecast.site().empty() || forecast.variable() == v1::VARIABLE_UNSPECIFIED ||
        !v1::Variable_IsValid(forecast.variable()) || !forecast.has_issue_time() ||
        !forecast.has_created_time()) {
      throw InputError("a forecast needs a site, a variable, an issue_time and a created_time");
    }
    // These refuse a time that is out of range.
    static_cast<void>(archive::issue_time_of(forecast));
    static_cast<void>(archive::created_time_of(forecast));
  }
};

}  // namespace

std::unique_ptr<service::Handler> make_handler(const config::Config& /*config*/) {
  return std::make_unique<ForecastCheck>();
}

void keep_forecasts(const config::Config& config, archive::Archive& archive,
                    std::span<const std::string_view> payloads, Time now) {
  std::vector<v1::Forecast> forecasts;
  for (const std::string_view payload : payloads) {
    auto forecast = service::decode<v1::Forecast>(payload);
    // The topics still hold the forecasts of a site that has left the configuration.
    if (config.find_site(forecast.site()) != nullptr ||
        config.find_portfolio(forecast.site()) != nullptr) {
      forecasts.push_back(std::move(forecast));
    }
  }
  archive.add(std::move(forecasts), now);
}

}  // namespace pampero::gateway_service
