#include "tools/pampero/services.h"

#include <fmt/format.h>

#include "core/error.h"
#include "services/gateway/service.h"
#include "services/imagecast/service.h"
#include "services/ingest/service.h"
#include "services/irradiance/service.h"
#include "services/motion/service.h"
#include "services/portfolio/service.h"
#include "services/pv/service.h"
#include "services/verification/service.h"
#include "services/wind/service.h"

namespace pampero::cli {
namespace {

struct ServiceMaker {
  std::string name;
  std::unique_ptr<service::Handler> (*make_handler)(const config::Config&);
};

const std::vector<ServiceMaker> kServiceMakers{
    {"ingest", ingest_service::make_handler},
    {"motion", motion_service::make_handler},
    {"imagecast", imagecast_service::make_handler},
    {"irradiance", irradiance_service::make_handler},
    {"pv", pv_service::make_handler},
    {"wind", wind_service::make_handler},
    {"portfolio", portfolio_service::make_handler},
    {"verification", verification_service::make_handler},
    {"gateway", gateway_service::make_handler},
};

}  // namespace

std::vector<std::string> service_names() {
  std::vector<std::string> names;
  names.reserve(kServiceMakers.size());
  for (const auto& maker : kServiceMakers) names.push_back(maker.name);
  return names;
}

service::Service make_service(std::string_view name, const config::Config& config) {
  for (const auto& maker : kServiceMakers) {
    if (maker.name == name) return {maker.name, maker.make_handler(config)};
  }
  throw InputError(fmt::format("there is no service \"{}\"; the services are {}", name,
                               fmt::join(service_names(), ", ")));
}

std::vector<service::Service> forecasting_services(const config::Config& config) {
  std::vector<service::Service> services;
  for (const auto& name : service_names()) {
    if (name != "verification" && name != "gateway") services.push_back(make_service(name, config));
  }
  return services;
}

}  // namespace pampero::cli
