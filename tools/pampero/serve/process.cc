#include "tools/pampero/serve/process.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <atomic>
#include <csignal>
#include <future>
#include <thread>

#include "core/error.h"
#include "live/connect.h"
#include "live/json_log.h"
#include "live/metric_names.h"
#include "live/probe_server.h"
#include "live/stored_bus.h"
#include "tools/pampero/serve/endpoints.h"
#include "tools/pampero/serve/renewal.h"
#include "tools/pampero/serve/workers.h"

namespace pampero::cli {
namespace {

/// Kubernetes allows 30 seconds.
constexpr std::chrono::seconds kLongestDrain{25};
constexpr std::chrono::seconds kLongestWaitForFit{5};
constexpr std::chrono::milliseconds kSignalCheck{50};

std::atomic<bool> signalled = false;

/// A second signal of the same kind ends the process at once.
void catch_signals() {
  struct sigaction action{};
  action.sa_handler = [](int) { signalled = true; };
  action.sa_flags = SA_RESTART | SA_RESETHAND;
  sigset_t held;  // By start_again.
  sigemptyset(&held);
  for (const int number : {SIGTERM, SIGINT}) {
    sigaction(number, &action, nullptr);
    sigaddset(&held, number);
  }
  pthread_sigmask(SIG_UNBLOCK, &held, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
}

bool is_renewed(live::SecretWatch& secrets) {
  const auto file = secrets.renewed();
  if (file) spdlog::info("{} has been renewed; starting again", file->string());
  return file.has_value();
}

/// Waits until the archive is there and holds the installation's data, or a signal comes.
live::Clock open_up(archive::Archive& archive, const std::optional<live::Replay>& replay,
                    live::Health& health, live::Metrics& metrics, live::SecretWatch& secrets) {
  const auto on_progress = [&] {
    health.report("process", "moving the data to PostgreSQL");
    if (signalled) throw Unavailable("the move to PostgreSQL is interrupted");
  };
  std::string problem;
  while (!signalled) {
    try {
      archive.move_in(replay ? replay->from : live::Clock().now(), on_progress);
      check_archive(archive, metrics);
      return replay ? live::Clock(*replay, archive) : live::Clock();
    } catch (const Unavailable& error) {
      if (std::exchange(problem, error.what()) != error.what()) {
        spdlog::warn("{}; trying again", error.what());
      }
      health.report("process", problem);
      metrics.set(live::metric::kArchiveUp, {}, 0);
      if (is_renewed(secrets) && !signalled) start_again();
      std::this_thread::sleep_for(std::chrono::milliseconds{500});
    }
  }
  return {};
}

/// A thread for each worker. If one fails, all are asked to stop.
class Crew {
 public:
  Crew(std::vector<live::Worker> workers, const live::Ports& ports, const std::stop_source& stop) {
    for (const auto& worker : workers) {
      if (!worker.in_background) ports.health.report(worker.part, "starting");
    }
    for (auto& worker : workers) {
      auto& threads = worker.in_background ? background_ : threads_;
      auto work = [worker = std::move(worker), ports, stop = stop]() mutable {
        try {
          // The worker ends on its own thread too, since leaving a group takes a while.
          live::keep_working(live::Worker(std::move(worker)), ports, stop.get_token());
        } catch (...) {
          stop.request_stop();
          throw;
        }
      };
      threads.push_back(std::async(std::launch::async, std::move(work)));
    }
  }

  /// Waits for their end, and throws what any of them threw. If some do not end, it calls `leave`
  /// with an exit status, which must not return.
  void finish(const std::function<void(int)>& leave) {
    const auto deadline = std::chrono::steady_clock::now() + kLongestDrain;
    for (const auto& thread : threads_) {
      if (thread.wait_until(deadline) == std::future_status::ready) continue;
      spdlog::error("not drained after {} s; what is unfinished will be delivered again",
                    kLongestDrain.count());
      leave(1);
    }
    for (auto& thread : threads_) thread.get();
    const auto grace = std::min(deadline, std::chrono::steady_clock::now() + kLongestWaitForFit);
    for (auto& thread : background_) {
      if (thread.wait_until(grace) != std::future_status::ready) {
        spdlog::info("drained; a fit that was under way will be made again");
        leave(0);
      }
      thread.get();
    }
  }

 private:
  std::vector<std::future<void>> threads_;
  std::vector<std::future<void>> background_;
};

}  // namespace

void run_services(const config::Config& config, const std::set<std::string>& services,
                  archive::Archive& archive, const std::optional<live::Replay>& replay,
                  live::SecretWatch secrets) {
  catch_signals();
  const std::string name = services.size() == 1 ? *services.begin() : "serve";
  live::name_service_in_logs(name);
  live::Metrics metrics;
  live::Health health;
  health.report("process", "starting");
  const live::ProbeServer probes(config.serve.metrics_listen, metrics, health);

  const live::Clock clock = open_up(archive, replay, health, metrics, secrets);
  if (signalled) return;
  const auto bus = config.serve.kafka.empty() ? live::make_stored_bus(archive, clock)
                                              : live::open_kafka(config.serve);
  const live::Ports ports{*bus, archive, clock, metrics, health};
  std::vector workers{connection_check(name, ports, archive)};
  for (const auto& service : services) {
    std::ranges::move(workers_of(service, config, ports, archive), std::back_inserter(workers));
  }

  std::stop_source stop;
  std::optional<Endpoints> endpoints(std::in_place, config, services, ports, archive,
                                     stop.get_token());
  Crew crew(std::move(workers), ports, stop);
  spdlog::info("running {} at {}", fmt::join(services, ", "), format_time(clock.now()));
  bool renews = false;
  for (bool serving = false; !signalled && !renews && !stop.stop_requested();) {
    health.report("process");
    if (std::exchange(serving, health.problems().empty()) != serving)
      endpoints->set_serving(serving);
    std::this_thread::sleep_for(kSignalCheck);
    renews = is_renewed(secrets);
  }

  spdlog::info("draining");
  health.report("process", "draining");
  endpoints->set_serving(false);
  stop.request_stop();
  const auto start_again_if_due = [&] {
    if (renews && !signalled) start_again();
  };
  crew.finish([&](int status) {
    if (status == 0) endpoints.reset();
    start_again_if_due();
    std::_Exit(status);
  });
  spdlog::info("drained");
  endpoints.reset();
  start_again_if_due();
}

}  // namespace pampero::cli
