#pragma once

#include "config/serve.h"
#include "live/health.h"
#include "live/http_listener.h"
#include "live/metrics.h"

namespace pampero::live {

/// Answers /metrics, /healthz (liveness) and /readyz (readiness) over HTTP while it exists.
class ProbeServer {
 public:
  /// Throws InputError if the address cannot be had.
  ProbeServer(config::Address address, Metrics& metrics, const Health& health);

 private:
  HttpListener listener_;
};

}  // namespace pampero::live
