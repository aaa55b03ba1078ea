#include "tools/pampero/serve/workers.h"

#include <cmath>

#include "archive/arrivals.h"
#include "live/metric_names.h"
#include "live/published.h"
#include "live/redis_memory.h"
#include "live/runner.h"
#include "service/forecasts.h"
#include "service/topics.h"
#include "services/gateway/service.h"
#include "services/ingest/watch/recent_scans.h"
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
  const bool has_brokers = !config.serve.kafka.empty();
  if (!has_brokers) runner->subscribe();
  // The first step lasts until the group has let it in, so that it is not ready before.
  return {options.service, options.group,
          [runner, has_brokers, ports](const std::stop_token& stop) {
            constexpr std::chrono::milliseconds kWait{250};
            runner->step(kWait);
            while (has_brokers && !runner->is_admitted() && !stop.stop_requested()) {
              ports.bus.check();
              runner->step(kWait);
            }
          }};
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

std::vector<std::string> forecast_topics_of(std::string_view service) {
  if (service == "imagecast") return {topics::kReflectanceForecasts};
  if (service == "irradiance") return {topics::kIrradianceForecasts};
  if (service == "pv") return {topics::kTiltedForecasts, topics::kPowerForecasts};
  if (service == "wind") return {topics::kPowerForecasts};
  if (service == "portfolio") return {topics::kPortfolioForecasts};
  return {};
}

live::Runner::Options options_of(const std::string& service, const config::Config& config,
                                 const live::Ports& ports, archive::Archive& archive) {
  live::Runner::Options options{.service = service, .group = "pampero." + service};
  // A member's newest forecast is not published again, and may have to count for a day.
  options.recalls = service == "portfolio";
  options.follows = service == "motion" || service == "imagecast";
  if (service == "ingest") {
    options.on_gap = [&config, ports](Time) {
      for (const auto& region : config.regions) {
        ingest_service::read_recent_scans(config, region, ports.store, ports.clock.now());
      }
    };
  } else if (service == "gateway") {
    options.rebuilds = true;
    options.on_gap = [ports](Time) { archive::fork_arrivals(ports.store, ports.clock.now()); };
    options.keep = [&config, &archive, ports](std::span<const std::string_view> payloads) {
      gateway_service::keep_forecasts(config, archive, payloads, ports.clock.now());
    };
  } else {
    options.on_gap = [ports, own = forecast_topics_of(service)](Time since) {
      live::note_published(ports, own, since);
    };
  }
  return options;
}

/// Apart from the writes, so that it goes on while a full server refuses those.
live::Worker trimmer(const config::Config& config, const live::Ports& ports,
                     archive::Archive& archive) {
  using Seconds = std::chrono::duration<double>;
  constexpr Duration kEvery = std::chrono::minutes{10};
  return {"gateway", "old forecasts",
          [&config, &archive, ports](const std::stop_token&) {
            archive.trim(config.serve.keep_forecasts, ports.clock.now());
          },
          std::clamp<Seconds>(ports.clock.real(kEvery), Seconds{1}, kEvery)};
}

live::Worker redis_gauge(const config::Serve& serve, const live::Ports& ports) {
  return {
      "gateway", "Redis's memory",
      [&serve, ports](const std::stop_token&) { live::measure_redis_memory(serve, ports.metrics); },
      Duration{15}};
}

}  // namespace

std::vector<live::Worker> workers_of(const std::string& service, const config::Config& config,
                                     const live::Ports& ports, archive::Archive& archive) {
  auto handler = make_service(service, config).handler;
  auto fitter = handler->make_fitter();
  std::vector<live::Worker> workers{
      consumer(options_of(service, config, ports, archive), std::move(handler), config, ports)};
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
  if (service == "gateway") {
    workers.front().outlasts_bus = true;
    workers.push_back(trimmer(config, ports, archive));
    if (!config.serve.redis.empty()) workers.push_back(redis_gauge(config.serve, ports));
  }
  return workers;
}

void check_archive(archive::Archive& archive, live::Metrics& metrics) {
  try {
    archive.check();
  } catch (const Unavailable&) {
    metrics.set(live::metric::kArchiveUp, {}, 0);
    throw;
  }
  metrics.set(live::metric::kArchiveUp, {}, 1);
}

live::Worker connection_check(const std::string& service, const live::Ports& ports,
                              archive::Archive& archive) {
  return {.service = service,
          .part = "connections",
          .step =
              [ports, &archive](const std::stop_token&) {
                check_archive(archive, ports.metrics);
                ports.bus.check();
              },
          .rest = Duration{1},
          .outlasts_bus = service == "gateway"};
}

}  // namespace pampero::cli
