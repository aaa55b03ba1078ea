#pragma once

#include <memory>
#include <thread>

#include "config/serve.h"
#include "live/health.h"
#include "live/metrics.h"

namespace httplib {
class Server;
}

namespace pampero::live {

/// Answers /metrics, /healthz (liveness) and /readyz (readiness) over HTTP while it exists.
class ProbeServer {
 public:
  /// Throws InputError if the address cannot be had.
  ProbeServer(config::Address address, Metrics& metrics, const Health& health);
  ~ProbeServer();

 private:
  std::unique_ptr<httplib::Server> server_;
  std::thread thread_;
};

}  // namespace pampero::live
