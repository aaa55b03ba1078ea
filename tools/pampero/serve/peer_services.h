#pragma once

#include <memory>
#include <string_view>

#include "config/config.h"
#include "store/store.h"

namespace grpc {
class Service;
}

namespace pampero::cli {

/// What a service answers to the gateway over gRPC; null for one that answers nothing. Where
/// `serve.peer_token` is set, a call must show it.
[[nodiscard]] std::unique_ptr<grpc::Service> make_peer_service(std::string_view service,
                                                               const config::Config& config,
                                                               store::Store& store);

}  // namespace pampero::cli
