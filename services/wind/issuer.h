#pragma once

#include <optional>

#include "service/handler.h"
#include "services/wind/models.h"

namespace pampero::wind_service {

/// Makes and publishes a farm's forecast for an issue time, from the stored history alone.
class Issuer {
 public:
  explicit Issuer(const config::Config& config) : config_(config), models_(config) {}

  /// It stands on the newest weather run at that time, and says so if that is an earlier one.
  void issue(service::Context& context, const config::Site& site, Time issue_time);

  /// If the farm's last forecast lacked a neighbour's run and all are there now, replaces it.
  void complete(service::Context& context, const config::Site& site);

 private:
  const config::Config& config_;
  Models models_;
};

}  // namespace pampero::wind_service
