#pragma once

#include <map>
#include <memory>
#include <string>

#include "bus/bus.h"

namespace pampero::bus {

struct KafkaOptions {
  /// "host:port,host:port".
  std::string brokers;
  /// librdkafka's own, such as `security.protocol` or `sasl.password`. They override ours.
  std::map<std::string, std::string> properties;
  /// Put before the name of every topic and group on the brokers.
  std::string prefix;

  /// Of a topic that has to be created. All get as many partitions, so that the messages of one
  /// key reach the same member of a group whichever topic they are on.
  int partitions = 12;
  int replication = -1;  ///< -1 is the brokers' default.
  std::chrono::seconds retention = std::chrono::days{1};
  /// Topics that keep their messages for another time. They are created at the first chance; any
  /// other when it is first used.
  std::map<std::string, std::chrono::seconds> retention_of;
};

/// A bus on Apache Kafka. A message's id travels in the header `pampero-id`. Throws InputError for
/// a property that librdkafka refuses.
[[nodiscard]] std::unique_ptr<Bus> open_kafka(KafkaOptions options);

}  // namespace pampero::bus
