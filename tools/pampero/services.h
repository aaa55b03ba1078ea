#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "config/config.h"
#include "service/handler.h"

namespace pampero::cli {

/// Every service, from upstream to downstream.
[[nodiscard]] std::vector<std::string> service_names();

/// Throws InputError for an unknown name. `config` must outlive the service.
[[nodiscard]] service::Service make_service(std::string_view name, const config::Config& config);

/// The services that make forecasts: all but `verification` and `gateway`.
[[nodiscard]] std::vector<service::Service> forecasting_services(const config::Config& config);

}  // namespace pampero::cli
