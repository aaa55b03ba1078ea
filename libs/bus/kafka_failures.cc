#include "bus/kafka_failures.h"

#include <fmt/core.h>

namespace pampero::bus {
namespace {

/// Earlier versions repeat a part of the nonce, which Kafka 4 takes for a wrong password.
constexpr int kFirstWithSoundScram = 0x02060100;

/// "Local:" marks a connection that broke during the login.
bool tells_of_refusal(std::string_view cause) {
  if (cause.contains("SASL")) return !cause.contains("Local:") && !cause.contains("Disconnected");
  return cause.contains(" alert ") || cause.contains("certificate verify failed");
}

}  // namespace

std::string KafkaFailures::note(std::string_view line) {
  // "[thrd:NAME]: BROKER: CAUSE (after 5ms in state AUTH_REQ)"
  if (const auto end = line.find("]: "); line.starts_with('[') && end != std::string_view::npos) {
    line.remove_prefix(end + 3);
  }
  const std::string broker(line.substr(0, line.find(": ")));
  std::string text(line.substr(0, line.rfind(" (after ")));
  const bool is_refusal =
      tells_of_refusal(std::string_view(text).substr(std::min(broker.size(), text.size())));
  if (version_ < kFirstWithSoundScram && text.contains("invalid credentials") &&
      text.contains("SCRAM")) {
    text = fmt::format(
        "{}: SCRAM authentication failed, and librdkafka {}.{}.{} is too old for SCRAM with Kafka "
        "4, whatever the password; log in with mutual TLS or PLAIN, or use librdkafka 2.6.1 or "
        "later. With an older Kafka, check the password",
        broker, version_ >> 24, (version_ >> 16) & 0xff, (version_ >> 8) & 0xff);
  }
  const std::scoped_lock lock(mutex_);
  if (is_refusal) {
    refusals_[broker] = text;
  } else {
    refusals_.erase(broker);
  }
  return text;
}

std::string KafkaFailures::refusal() const {
  const std::scoped_lock lock(mutex_);
  return refusals_.empty() ? "" : refusals_.begin()->second;
}

void KafkaFailures::forget() {
  const std::scoped_lock lock(mutex_);
  refusals_.clear();
}

}  // namespace pampero::bus
