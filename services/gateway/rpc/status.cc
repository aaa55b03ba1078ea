#include "services/gateway/rpc/status.h"

#include <absl/status/status.h>
#include <spdlog/spdlog.h>

#include "core/error.h"
#include "services/gateway/refusal.h"

namespace pampero::gateway_service {
namespace {

/// The text travels in a header, of which clients take 8 kB, and may quote a request.
grpc::Status failure(grpc::StatusCode code, std::string_view text) {
  constexpr std::size_t kLongestText = 1000;
  return {code, std::string(text.substr(0, kLongestText))};
}

grpc::StatusCode code_for(Refusal::Reason reason) {
  switch (reason) {
    case Refusal::Reason::kUnauthenticated:
      return grpc::UNAUTHENTICATED;
    case Refusal::Reason::kForbidden:
      return grpc::PERMISSION_DENIED;
    case Refusal::Reason::kNotFound:
      return grpc::NOT_FOUND;
    case Refusal::Reason::kTooMany:
      return grpc::RESOURCE_EXHAUSTED;
    case Refusal::Reason::kExpired:
      return grpc::OUT_OF_RANGE;
  }
  return grpc::INTERNAL;
}

}  // namespace

grpc::Status status_of(const std::function<grpc::Status()>& work) {
  try {
    return work();
  } catch (const Refusal& refusal) {
    return failure(code_for(refusal.reason()), refusal.what());
  } catch (const InputError& error) {
    return failure(grpc::INVALID_ARGUMENT, error.what());
  } catch (const Unavailable& error) {
    spdlog::debug("a call failed: {}", error.what());  // The services warn of the outage, once.
    return failure(grpc::UNAVAILABLE, "the store or the bus is out of reach; try again");
  } catch (const std::exception& error) {
    spdlog::error("a call failed: {}", error.what());
    return failure(grpc::INTERNAL, "internal error; the server's log has the cause");
  }
}

std::string authorization_of(const grpc::ServerContext& context) {
  const auto& metadata = context.client_metadata();
  const auto found = metadata.find("authorization");
  return found == metadata.end() ? "" : std::string(found->second.begin(), found->second.end());
}

std::string code_name(grpc::StatusCode code) {
  return absl::StatusCodeToString(static_cast<absl::StatusCode>(code));
}

}  // namespace pampero::gateway_service
