#pragma once

#include <optional>
#include <set>
#include <stop_token>
#include <string>

#include "config/config.h"
#include "live/ports.h"
#include "services/gateway/access.h"
#include "services/gateway/feed.h"
#include "services/gateway/web/server.h"
#include "tools/pampero/serve/grpc_server.h"

namespace pampero::cli {

/// All that the process's services answer on demand. With the gateway in the process,
/// `serve.listen` is the gateway's, and it calls the process's other services directly.
class Endpoints {
 public:
  /// Throws InputError rather than listen beyond loopback without TLS and tokens, unless
  /// `serve.insecure` allows it. Streams end when `stop` is requested.
  Endpoints(const config::Config& config, const std::set<std::string>& services,
            const live::Ports& ports, archive::Archive& archive, std::stop_token stop);

  void set_serving(bool serving);

 private:
  std::optional<gateway_service::Access> access_;
  std::optional<gateway_service::Feed> feed_;
  std::optional<GrpcServer> peers_;
  std::optional<GrpcServer> gateway_;
  std::optional<gateway_service::WebServer> page_;
};

}  // namespace pampero::cli
