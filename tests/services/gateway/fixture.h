#pragma once

#include "service/codec.h"
#include "service/forecasts.h"
#include "service/topics.h"
#include "services/gateway/refusal.h"
#include "services/gateway/service.h"
#include "store/sqlite_store.h"
#include "tests/support/files.h"

namespace pampero::gateway_service {

using namespace std::chrono_literals;

/// Why the action was refused, if it was.
std::optional<Refusal::Reason> refusal_of(const auto& action) {
  try {
    static_cast<void>(action());
  } catch (const Refusal& refusal) {
    return refusal.reason();
  }
  return std::nullopt;
}

class GatewayTest : public ::testing::Test {
 protected:
  /// Hourly steps up to three hours ahead, whose mean is `base` and the lead in hours.
  void archive(const std::string& site, Time issued, Time created, double base = 0) {
    auto forecast =
        service::start_forecast(config.site(site), v1::VARIABLE_POWER, "auto", issued, created);
    for (int lead = 1; lead <= 3; ++lead) {
      auto& step = *forecast.add_steps();
      *step.mutable_valid_time() = service::to_proto(issued + lead * 1h);
      step.set_mean(base + lead);
    }
    service::Context context(*store, created);
    make_handler(config)->handle({topics::kPowerForecasts, site, forecast.SerializeAsString()},
                                 context);
    context.store().commit(created);
  }

  config::Config config = config::parse(R"(
sites:
- {id: a, kind: wind, capacity_mw: 10, step: 1h, horizon: 3h, measurements: live}
- {id: "b/<c>", kind: wind, capacity_mw: 20, step: 1h, horizon: 3h, measurements: live}
- {id: d, kind: wind, capacity_mw: 40, step: 1h, horizon: 3h, weather: live}
portfolios:
- {id: north, sites: [a, "b/<c>"]}
- {id: south, sites: [d]}
serve: {rate_limit: 10, keep_forecasts: 2d}
)",
                                        "pampero.yaml");
  std::unique_ptr<store::Store> store = std::make_unique<store::SqliteStore>();
  const Time noon = testing::at("2025-03-01T12:00Z");
};

}  // namespace pampero::gateway_service
