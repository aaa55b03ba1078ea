#include "tools/pampero/serve/workers.h"

#include <cmath>

#include "live/metric_names.h"
#include "live/runner.h"
#include "service/forecasts.h"
#include "services/ingest/watch/recorder.h"
#include "services/ingest/watch/watchers.h"
#include "services/verification/read_scores.h"
#include "tools/pampero/services.h"

namespace pampero::cli {
namespace {

live::Worker consumer(const live::Runner::Options& options,
                      std::unique_ptr<service::Handler> handler, const config::Config& config,
                      const live::Ports& ports) {
  const auto runner = std::make_shared<live::Runner>(options, std::move(handler), ports);
  if (config.serve.kafka.empty()) runner->subscribe();
  return {options.service, options.group,
          [runner](const std::stop_token&) { runner->step(std::chrono::milliseconds{250}); }};
}

/// Over all sites of a variable, each weighing in by its pairs. Power is taken over capacity, so
/// that one large plant does not hide the rest.
void measure_skill(const config::Config& config, const live::Ports& ports) {
  v1::ReadScoresRequest request;
  request.set_days(7);
  struct Squares {
    double own = 0;
    double reference = 0;
  };
  std::map<v1::Variable, Squares> squares;
  const auto scores = verification_service::read_scores(config, ports.store, request);
  for (const auto& card : scores.scorecards()) {
    const auto& score = card.all_leads();
    if (!score.has_skill()) continue;
    const double scale = card.capacity_mw() > 0 ? card.capacity_mw() : 1;
    const double reference =
        static_cast<double>(score.reference_pairs()) * std::pow(score.reference_rmse() / scale, 2);
    squares[card.variable()].reference += reference;
    squares[card.variable()].own += reference * std::pow(1 - score.skill(), 2);
  }
  for (const auto& [variable, sum] : squares) {
    ports.metrics.set(live::metric::kSkill,
                      {{"variable", std::string(service::variable_name(variable))}},
                      1 - std::sqrt(sum.own / sum.reference));
  }
}

live::Worker skill_gauge(const config::Config& config, const live::Ports& ports) {
  // It reads a week of every site's scores, so the more sites, the less often.
  const Duration rest =
      std::clamp(Duration{std::ssize(config.sites) / 2}, config.serve.poll_interval, Duration{600});
  return {"verification", "skill",
          [&config, ports](const std::stop_token&) { measure_skill(config, ports); }, rest};
}

}  // namespace

std::vector<live::Worker> workers_of(const std::string& service, const config::Config& config,
                                     const live::Ports& ports) {
  auto handler = make_service(service, config).handler;
  auto fitter = handler->make_fitter();
  std::vector<live::Worker> workers{consumer(
      {.service = service, .group = "pampero." + service, .rebuilds = service == "gateway"},
      std::move(handler), config, ports)};
  if (fitter) {
    workers.push_back(consumer({.service = service, .group = "pampero." + service + ".fits"},
                               std::move(fitter), config, ports));
    workers.back().in_background = true;
  }
  if (service == "ingest") {
    workers.push_back(consumer({.service = service, .group = "pampero.history", .rebuilds = true},
                               ingest_service::make_recorder(config), config, ports));
    std::ranges::move(ingest_service::make_watchers(config, ports), std::back_inserter(workers));
  }
  if (service == "verification") workers.push_back(skill_gauge(config, ports));
  return workers;
}

live::Worker connection_check(const std::string& service, const live::Ports& ports) {
  return {service, "connections",
          [ports](const std::stop_token&) {
            ports.bus.check();
            static_cast<void>(ports.store.get("live/generation"));
          },
          Duration{1}};
}

}  // namespace pampero::cli
