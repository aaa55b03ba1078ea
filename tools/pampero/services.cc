#include "tools/pampero/services.h"

#include <fmt/format.h>

#include "core/error.h"

#define PAMPERO_SERVICE(name)                                              \
  namespace pampero::name##_service {                                      \
    std::unique_ptr<runtime::Handler> make_handler(const config::Config&); \
  }
#include "services.inc"
#undef PAMPERO_SERVICE

namespace pampero::cli {
namespace {

struct ServiceMaker {
  std::string name;
  std::unique_ptr<runtime::Handler> (*make_handler)(const config::Config&);
};

const std::vector<ServiceMaker> kServiceMakers{
#define PAMPERO_SERVICE(name) {#name, name##_service::make_handler},
#include "services.inc"
};

}  // namespace

std::vector<std::string> service_names() {
  std::vector<std::string> names;
  names.reserve(kServiceMakers.size());
  for (const auto& maker : kServiceMakers) names.push_back(maker.name);
  return names;
}

runtime::Service make_service(std::string_view name, const config::Config& config) {
  for (const auto& maker : kServiceMakers) {
    if (maker.name == name) return {maker.name, maker.make_handler(config)};
  }
  throw InputError(fmt::format("there is no service \"{}\"; the services are {}", name,
                               fmt::join(service_names(), ", ")));
}

std::vector<runtime::Service> forecasting_services(const config::Config& config) {
  std::vector<runtime::Service> services;
  for (const auto& name : service_names()) {
    if (name != "verification" && name != "gateway") services.push_back(make_service(name, config));
  }
  return services;
}

}  // namespace pampero::cli
