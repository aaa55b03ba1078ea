#include "live/worker.h"

#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <condition_variable>

#include "bus/errors.h"
#include "live/json_log.h"
#include "live/metric_names.h"

namespace pampero::live {
namespace {

/// Wakes early on a request to stop.
void pause(const std::stop_token& stop, std::chrono::duration<double> duration) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, duration, [] { return false; });
}

}  // namespace

void keep_working(const Worker& worker, const Ports& ports, const std::stop_token& stop) {
  constexpr std::chrono::milliseconds kFirstPause{50};
  constexpr std::chrono::milliseconds kLongestPause{3000};
  name_service_in_logs(worker.service);
  // On Linux this is the calling thread's own, and the threads that it starts inherit it.
  if (worker.in_background)
    setpriority(PRIO_PROCESS, 0, std::min(getpriority(PRIO_PROCESS, 0) + 5, 19));
  const Labels outage{{"service", worker.service}, {"cause", "unavailable"}};
  ports.metrics.add(metric::kFailures, outage, 0);

  std::string problem;
  auto next_pause = kFirstPause;
  while (!stop.stop_requested()) {
    try {
      worker.step(stop);
      if (!std::exchange(problem, {}).empty()) spdlog::info("{} works again", worker.part);
      ports.health.report(worker.part);
      next_pause = kFirstPause;
      if (worker.rest.count() > 0) pause(stop, worker.rest);
    } catch (const store::Conflict&) {
      // Another replica wrote first, and the next step reads what it wrote.
      pause(stop, std::chrono::milliseconds{5});
    } catch (const Unavailable& error) {
      if (std::exchange(problem, error.what()) != error.what()) {
        spdlog::warn("{}; trying again", error.what());
      }
      ports.metrics.add(metric::kFailures, outage);
      const bool is_borne =
          worker.outlasts_bus && dynamic_cast<const bus::Outage*>(&error) != nullptr;
      ports.health.report(worker.part, is_borne ? "" : problem);
      pause(stop, next_pause);
      next_pause = std::min(2 * next_pause, kLongestPause);
    }
  }
}

}  // namespace pampero::live
