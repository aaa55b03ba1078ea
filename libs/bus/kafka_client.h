#pragma once

#include <librdkafka/rdkafka.h>

#include <map>
#include <memory>
#include <string>

#include "bus/kafka_bus.h"

/// What the Kafka adapter's producer and consumers share.
namespace pampero::bus {

inline constexpr auto kIdHeader = "pampero-id";

template <auto Destroy>
struct KafkaDestroy {
  void operator()(auto* object) const { Destroy(object); }
};

/// Owns one of librdkafka's objects.
template <typename T, auto Destroy>
using KafkaOwned = std::unique_ptr<T, KafkaDestroy<Destroy>>;
using KafkaClient = KafkaOwned<rd_kafka_t, rd_kafka_destroy>;
using KafkaPartitions =
    KafkaOwned<rd_kafka_topic_partition_list_t, rd_kafka_topic_partition_list_destroy>;

inline constexpr int kRequestTimeoutMs = 5000;

/// A client with `defaults`, overridden by the user's properties, that logs through spdlog.
[[nodiscard]] KafkaClient make_kafka_client(
    rd_kafka_type_t type, const KafkaOptions& options, std::map<std::string, std::string> defaults,
    const std::function<void(rd_kafka_conf_t*)>& set_callbacks = nullptr);

/// Throws std::runtime_error if the client can no longer be used; the process must then restart.
void check_not_fatal(rd_kafka_t* client);

/// Throws Unavailable, unless `error` is none.
void check_answer(const KafkaOptions& options, std::string_view what, rd_kafka_resp_err_t error);

/// As Bus::read_back, for a topic that exists.
void read_back_from_kafka(const KafkaOptions& options, const std::string& topic,
                          std::chrono::sys_seconds since,
                          const std::function<void(std::string_view)>& take);

/// A member of `group`. The topics must exist.
[[nodiscard]] std::unique_ptr<Subscription> subscribe_to_kafka(
    const KafkaOptions& options, const std::string& group, const std::vector<std::string>& topics);

}  // namespace pampero::bus
