#pragma once

#include <map>
#include <mutex>
#include <string>
#include <string_view>

namespace pampero::bus {

/// Why a client's connections last failed, which librdkafka tells only to its log. It may be used
/// from any thread.
class KafkaFailures {
 public:
  /// `version` is librdkafka's, as rd_kafka_version gives it.
  explicit KafkaFailures(int version) : version_(version) {}

  /// Takes a line of librdkafka's on a failed connection, and returns it as the user should read
  /// it.
  std::string note(std::string_view line);

  /// Why a broker has refused the client, or empty if none did at its last try.
  [[nodiscard]] std::string refusal() const;

  void forget();

 private:
  int version_;
  mutable std::mutex mutex_;
  std::map<std::string, std::string, std::less<>> refusals_;  ///< By broker.
};

}  // namespace pampero::bus
