#pragma once

#include <grpcpp/client_context.h>

#include <chrono>

#include "config/serve.h"

namespace pampero::gateway_service {

/// Gives a call to `verification`, `pv` or `wind` the gateway's token, and a deadline that holds
/// unless the caller's own is sooner.
inline void prepare_peer_call(const config::Serve& serve, grpc::ClientContext& call) {
  constexpr std::chrono::seconds kPeerTimeout{30};
  call.set_deadline(std::chrono::system_clock::now() + kPeerTimeout);
  if (!serve.peer_token.empty()) call.AddMetadata("authorization", "Bearer " + serve.peer_token);
}

}  // namespace pampero::gateway_service
