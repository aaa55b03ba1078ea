#pragma once

#include <memory>

#include "config/config.h"
#include "live/ports.h"
#include "services/gateway/access.h"
#include "services/gateway/feed.h"

namespace grpc {
class Channel;
}

namespace pampero::gateway_service {

/// The read-only page and the exports, on `serve.web_listen`, with the gRPC API's TLS, tokens and
/// limits. It serves from its construction to its destruction.
class WebServer {
 public:
  /// `verification` may be null. The other arguments must outlive it. Throws InputError when it
  /// cannot listen.
  WebServer(const config::Config& config, const live::Ports& ports, archive::Archive& archive,
            Access& access, Feed& feed, const std::shared_ptr<grpc::Channel>& verification);
  ~WebServer();

 private:
  class Routes;
  std::unique_ptr<Routes> routes_;
};

}  // namespace pampero::gateway_service
