#pragma once

#include <optional>
#include <string>
#include <vector>

#include "archive/archive.h"
#include "config/config.h"
#include "formats/exports/schedule.h"
#include "pampero/v1/gateway_service.pb.h"

namespace pampero::gateway_service {

/// Makes schedules from the archive for one request, whether it came by gRPC or by HTTP. It throws
/// InputError or Refusal, and leaves the caller's rights to be checked beforehand.
class Scheduler {
 public:
  /// Reads all of the request but its `site`.
  Scheduler(const config::Config& config, archive::Archive& archive,
            const v1::GetScheduleRequest& request, Time now);
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;

  /// Of a site or a portfolio.
  [[nodiscard]] formats::Schedule schedule(const std::string& id);

  [[nodiscard]] const formats::ScheduleOptions& options() const { return options_; }
  /// Of the prices, and of the schedules so far.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void read_price_tables(const v1::GetScheduleRequest& request);
  [[nodiscard]] std::vector<v1::Forecast> known_runs(const std::string& id);

  const config::Config& config_;
  archive::Archive& archive_;
  std::optional<scores::PriceSeries> prices_;
  formats::ScheduleOptions options_;
  Time closure_ = kDistantFuture;
  std::vector<std::string> warnings_;
};

}  // namespace pampero::gateway_service
