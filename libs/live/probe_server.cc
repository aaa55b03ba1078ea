#include "live/probe_server.h"

#include <fmt/core.h>
#include <httplib.h>
#include <spdlog/spdlog.h>
#include <unistd.h>

#include <atomic>
#include <ctime>
#include <fstream>

#include "core/error.h"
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

}  // namespace

ProbeServer::ProbeServer(config::Address address, Metrics& metrics, const Health& health)
    : server_(std::make_unique<httplib::Server>()) {
  server_->new_task_queue = [] { return new httplib::ThreadPool(4); };
  server_->set_keep_alive_max_count(1).set_read_timeout(2).set_payload_max_length(1024);
  // By default the port would be shared, in silence, with any other process that has it.
  server_->set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  server_->Get("/metrics", [&](const httplib::Request&, httplib::Response& response) {
    metrics.set(metric::kReady, {}, health.problems().empty() ? 1 : 0);
    metrics.set(metric::kMemory, {}, resident_bytes());
    add_processor_time(metrics);
    response.set_content(metrics.render(), "text/plain; version=0.0.4; charset=utf-8");
  });
  server_->Get("/healthz", [&](const httplib::Request&, httplib::Response& response) {
    answer_probe(response, health.stuck(kPatience));
  });
  server_->Get("/readyz", [&](const httplib::Request&, httplib::Response& response) {
    answer_probe(response, health.problems());
  });

  const int port = address.port == 0 ? server_->bind_to_any_port(address.host)
                   : server_->bind_to_port(address.host, address.port) ? address.port
                                                                       : -1;
  if (port < 0) {
    throw InputError(
        fmt::format("cannot listen on {}; is it in use? Set --metrics-listen", address.text()));
  }
  address.port = port;
  thread_ = std::thread([this] { server_->listen_after_bind(); });
  // Until then, `stop` would do nothing.
  while (!server_->is_running()) std::this_thread::sleep_for(std::chrono::milliseconds{1});
  spdlog::info("metrics and probes on http://{}", address.text());
}

ProbeServer::~ProbeServer() {
  server_->stop();
  thread_.join();
}

}  // namespace pampero::live
