#pragma once

#include "archive/store_archive.h"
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

inline std::unique_ptr<archive::Archive> empty_archive() {
  return archive::archive_in(std::make_unique<store::SqliteStore>());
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
    archive(forecast);
  }

  void archive(const v1::Forecast& forecast) {
    const Time created = service::from_proto(forecast.created_time());
    const std::string payload = forecast.SerializeAsString();
    service::Context context(*store, created);
    make_handler(config)->handle({topics::kPowerForecasts, forecast.site(), payload}, context);
    keep_forecasts(config, *store, std::array{std::string_view(payload)}, created);
    store->trim(config.serve.keep_forecasts, created);
  }

  /// Hourly steps, each uniform between 0 and twice its mean.
  static v1::Forecast hourly_run(const std::string& site, Time issued,
                                 const std::vector<double>& means) {
    v1::Forecast run;
    run.set_site(site);
    run.set_variable(v1::VARIABLE_POWER);
    run.set_capacity_mw(40);
    *run.mutable_issue_time() = *run.mutable_created_time() = service::to_proto(issued);
    *run.mutable_step() = service::to_proto(Duration{1h});
    for (const double level : {0.25, 0.75}) run.add_quantile_levels(level);
    for (const double mean : means) {
      v1::Step& step = *run.add_steps();
      *step.mutable_valid_time() = service::to_proto(issued + run.steps_size() * 1h);
      step.set_mean(mean);
      for (const double level : run.quantile_levels()) step.add_quantiles(2 * mean * level);
    }
    return run;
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
  std::unique_ptr<archive::Archive> store = empty_archive();
  const Time noon = testing::at("2025-03-01T12:00Z");
};

}  // namespace pampero::gateway_service
