#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pampero/v1/forecast.pb.h"
#include "store/transaction.h"

namespace pampero::gateway_service {

/// The forecasts that were issued for one site or portfolio and one variable, in the store. It is
/// cheap to make one for each request.
class Archive {
 public:
  Archive(store::Transaction& store, const std::string& site, v1::Variable variable);

  /// Drops the runs that were issued over `keep` before it. False if it was there already.
  bool add(const v1::Forecast& forecast, Duration keep);

  /// Of the forecasts that had been created by `time`, the one with the newest issue time.
  [[nodiscard]] std::optional<v1::Forecast> known_at(Time time) const;
  [[nodiscard]] std::optional<v1::Forecast> latest() const { return known_at(kDistantFuture); }

  /// The last version of each run whose issue time is in the range.
  [[nodiscard]] std::vector<v1::Forecast> issued(const store::Range& range) const;

  /// All the versions of each such run, in order of creation.
  [[nodiscard]] std::vector<std::vector<v1::Forecast>> versions(const store::Range& range) const;

  /// The version of a run that was created at `created_time`, or else the one that replaced it.
  [[nodiscard]] std::optional<v1::Forecast> version(Time issue_time, Time created_time) const;

 private:
  store::Transaction* store_;
  std::string series_;
};

}  // namespace pampero::gateway_service
