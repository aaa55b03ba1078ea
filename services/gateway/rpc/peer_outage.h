#pragma once

#include <chrono>
#include <mutex>
#include <optional>

namespace pampero::gateway_service {

/// Decides how long calls wait for a service that is out of reach: long enough for a replica to be
/// replaced and found in DNS, and not at all once the outage has outlasted that.
class PeerOutage {
 public:
  using Instant = std::chrono::steady_clock::time_point;
  static constexpr std::chrono::seconds kPatience{25};

  /// Notes a failed call, and tells whether to try it again.
  [[nodiscard]] bool may_be_brief(Instant now) {
    const std::scoped_lock lock(mutex_);
    if (!last_failure_ || now - *last_failure_ > kPatience) began_ = now;
    last_failure_ = now;
    return now - began_ < kPatience;
  }

  void end() {
    const std::scoped_lock lock(mutex_);
    last_failure_.reset();
  }

 private:
  std::mutex mutex_;
  Instant began_;
  std::optional<Instant> last_failure_;
};

}  // namespace pampero::gateway_service
