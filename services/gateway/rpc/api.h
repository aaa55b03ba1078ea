#pragma once

#include <memory>
#include <stop_token>

#include "config/config.h"
#include "live/ports.h"
#include "services/gateway/access.h"
#include "services/gateway/feed.h"

namespace grpc {
class Channel;
class Service;
}  // namespace grpc

namespace pampero::gateway_service {

/// The services that the gateway calls. One that is not configured is null.
struct Peers {
  std::shared_ptr<grpc::Channel> verification;
  std::shared_ptr<grpc::Channel> pv;
  std::shared_ptr<grpc::Channel> wind;
};

/// GatewayService, to be registered with a gRPC server. Its streams end with UNAVAILABLE once
/// `stop` is requested. All that is passed by reference must outlive it.
[[nodiscard]] std::unique_ptr<grpc::Service> make_api(const config::Config& config,
                                                      const live::Ports& ports,
                                                      archive::Archive& archive, Access& access,
                                                      Feed& feed, Peers peers,
                                                      std::stop_token stop);

}  // namespace pampero::gateway_service
