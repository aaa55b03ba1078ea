#pragma once

#include <grpcpp/server_context.h>
#include <grpcpp/support/status.h>

#include <functional>
#include <string>

namespace pampero::gateway_service {

/// Runs a call's work, and turns what it throws into a status. The causes of outages and bugs go
/// to the log, not to the caller.
[[nodiscard]] grpc::Status status_of(const std::function<grpc::Status()>& work);

/// The call's `authorization` metadata, or nothing.
[[nodiscard]] std::string authorization_of(const grpc::ServerContext& context);

/// "OK", "NOT_FOUND" and so on.
[[nodiscard]] std::string code_name(grpc::StatusCode code);

}  // namespace pampero::gateway_service
