#pragma once

#include <chrono>
#include <set>

#include "config/config.h"
#include "pampero/v1/gateway_service.pb.h"
#include "services/gateway/caller.h"
#include "services/gateway/feed.h"

namespace pampero::gateway_service {

/// The messages of one StreamForecasts call.
class ForecastStream {
 public:
  /// Throws InputError or Refusal for a request that cannot be served.
  ForecastStream(const config::Config& config, Feed& feed, const Caller& caller,
                 const v1::StreamForecastsRequest& request);

  /// What is to be sent next; nothing if a short wait brings nothing. `caller` holds the token's
  /// rights as they are now.
  [[nodiscard]] std::vector<v1::StreamForecastsResponse> next(const Caller& caller);

 private:
  Feed* feed_;
  std::set<std::string> sites_;
  std::set<int> variables_;
  Feed::Cursor cursor_;
  std::chrono::steady_clock::time_point next_sign_of_life_;
};

}  // namespace pampero::gateway_service
