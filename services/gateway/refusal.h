#pragma once

#include <stdexcept>
#include <string>

namespace pampero::gateway_service {

/// A well-formed request that is not granted. (A malformed one is an InputError.) Each protocol
/// has its own code for each reason.
class Refusal : public std::runtime_error {
 public:
  enum class Reason { kUnauthenticated, kForbidden, kNotFound, kTooMany, kExpired };

  Refusal(Reason reason, const std::string& text) : std::runtime_error(text), reason_(reason) {}

  [[nodiscard]] Reason reason() const { return reason_; }

 private:
  Reason reason_;
};

}  // namespace pampero::gateway_service
