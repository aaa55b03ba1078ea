#include "live/probe_server.h"

#include <httplib.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <atomic>
#include <ctime>
#include <fstream>

#include "live/metric_names.h"

namespace pampero::live {
namespace {

/// Fitting a model may rightly keep a service silent for long.
constexpr std::chrono::minutes kPatience{30};

double resident_bytes() {
  std::ifstream statm("/proc/self/statm");
  double total_pages = 0;
  double resident_pages = 0;
  statm >> total_pages >> resident_pages;
  return resident_pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

void add_processor_time(Metrics& metrics) {
  static std::atomic<std::clock_t> counted = 0;
  const std::clock_t used = std::clock();
  metrics.add(metric::kProcessorTime, {},
              static_cast<double>(used - counted.exchange(used)) / CLOCKS_PER_SEC);
}

void answer_probe(httplib::Response& response, const std::string& problems) {
  response.status = problems.empty() ? 200 : 503;
  response.set_content(problems.empty() ? "ok\n" : problems, "text/plain; charset=utf-8");
}

std::unique_ptr<httplib::Server> probe_routes(Metrics& metrics, const Health& health) {
  auto server = std::make_unique<httplib::Server>();
  server->new_task_queue = [] { return new httplib::ThreadPool(4); };
  server->set_keep_alive_max_count(1).set_read_timeout(2).set_payload_max_length(1024);
  server->Get("/metrics", [&](const httplib::Request&, httplib::Response& response) {
    metrics.set(metric::kReady, {}, health.problems().empty() ? 1 : 0);
    metrics.set(metric::kMemory, {}, resident_bytes());
    add_processor_time(metrics);
    response.set_content(metrics.render(), "text/plain; version=0.0.4; charset=utf-8");
  });
  server->Get("/healthz", [&](const httplib::Request&, httplib::Response& response) {
    answer_probe(response, health.stuck(kPatience));
  });
  server->Get("/readyz", [&](const httplib::Request&, httplib::Response& response) {
    answer_probe(response, health.problems());
  });
  return server;
}

}  // namespace

ProbeServer::ProbeServer(config::Address address, Metrics& metrics, const Health& health)
    : listener_(probe_routes(metrics, health), std::move(address), "--metrics-listen") {
  spdlog::info("metrics and probes on http://{}", listener_.address().text());
}

}  // namespace pampero::live
