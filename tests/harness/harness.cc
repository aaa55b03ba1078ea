#include "tests/harness/harness.h"

namespace pampero::testing {
namespace {

std::vector<service::Service> make_services(std::initializer_list<Harness::MakeHandler> makers,
                                            const config::Config& config) {
  std::vector<service::Service> services;
  for (const auto make : makers)
    services.push_back({std::to_string(services.size()), make(config)});
  return services;
}

}  // namespace

Harness::Harness(const std::string& yaml, std::initializer_list<MakeHandler> services)
    : config_(config::parse(yaml, "pampero.yaml")),
      pipeline_(make_services(services, config_), store_, [this](const bus::Message& message) {
        published_[message.topic].push_back(message.payload);
      }) {}

void Harness::send(const std::string& topic, const std::string& key,
                   const google::protobuf::MessageLite& message, Time now) {
  pipeline_.publish(topic, key, message);
  pipeline_.drain(now);
}

std::vector<v1::Forecast> Harness::take_last_editions(const std::string& topic) {
  std::vector<v1::Forecast> last;
  for (auto& forecast : take<v1::Forecast>(topic)) {
    std::erase_if(last, [&](const v1::Forecast& earlier) { return earlier.id() == forecast.id(); });
    last.push_back(std::move(forecast));
  }
  return last;
}

v1::FitReport Harness::fit(Time until) {
  v1::FitReport report;
  pipeline_.fit(until, report);
  return report;
}

}  // namespace pampero::testing
