#pragma once

#include "archive/archive.h"
#include "config/config.h"
#include "pampero/v1/gateway_service.pb.h"
#include "services/gateway/caller.h"

namespace pampero::gateway_service {

/// The calls that only read the configuration and the archive, for one caller at one time. They
/// throw InputError, Refusal or Unavailable.
class Queries {
 public:
  Queries(const config::Config& config, archive::Archive& archive, const Caller& caller, Time now)
      : config_(&config), archive_(&archive), scope_(&caller.read), now_(now) {}

  [[nodiscard]] v1::ListSitesResponse answer(const v1::ListSitesRequest& request) const;
  [[nodiscard]] v1::GetLatestForecastResponse answer(
      const v1::GetLatestForecastRequest& request) const;
  [[nodiscard]] v1::GetForecastAtResponse answer(const v1::GetForecastAtRequest& request) const;
  [[nodiscard]] v1::GetLeadSeriesResponse answer(const v1::GetLeadSeriesRequest& request) const;
  [[nodiscard]] v1::GetScheduleResponse answer(const v1::GetScheduleRequest& request) const;
  [[nodiscard]] v1::ListLatestForecastsResponse answer(
      const v1::ListLatestForecastsRequest& request) const;

 private:
  [[nodiscard]] v1::Forecast known_at(const std::string& site, v1::Variable asked, Time time) const;

  const config::Config* config_;
  archive::Archive* archive_;
  const Scope* scope_;
  Time now_;
};

}  // namespace pampero::gateway_service
