#pragma once

#include <librdkafka/rdkafka.h>

#include <map>
#include <memory>
#include <string>

#include "bus/kafka_bus.h"
#include "bus/kafka_failures.h"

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
using KafkaPartitions =
    KafkaOwned<rd_kafka_topic_partition_list_t, rd_kafka_topic_partition_list_destroy>;

inline constexpr int kRequestTimeoutMs = 5000;

/// A producer or a consumer that logs through spdlog, and knows why its calls fail.
class KafkaClient {
 public:
  using Rebalance = std::function<void(rd_kafka_resp_err_t, rd_kafka_topic_partition_list_t*)>;
  struct Callbacks {
    void (*on_delivery)(rd_kafka_t*, const rd_kafka_message_t*, void*) = nullptr;
    Rebalance on_rebalance;
  };

  /// The user's properties override `defaults`.
  KafkaClient(rd_kafka_type_t type, const KafkaOptions& options,
              std::map<std::string, std::string> defaults, Callbacks callbacks);

  [[nodiscard]] rd_kafka_t* get() const { return handle_.get(); }

  /// Throws Refused if the error or a failed login says so, and else Outage. `cause` is in place of
  /// the error's usual text.
  [[noreturn]] void fail(std::string_view what, rd_kafka_resp_err_t error,
                         const char* cause = nullptr) const;

  /// Fails, unless `error` is none; earlier failed logins then no longer count.
  void check_answer(std::string_view what, rd_kafka_resp_err_t error);

  /// Throws Refused if a broker has turned down the login.
  void check_login() const;

  /// Throws std::runtime_error if the client can no longer be used; the process must then restart.
  void check_not_fatal() const;

 private:
  static void log(const rd_kafka_t* handle, int level, const char* facility, const char* text);
  void set_callbacks(rd_kafka_conf_t* conf);

  std::string brokers_;
  Callbacks callbacks_;
  KafkaFailures failures_{rd_kafka_version()};
  KafkaOwned<rd_kafka_t, rd_kafka_destroy> handle_;
};

/// Whether the error is a broker's answer that the client lacks a right.
[[nodiscard]] bool is_withheld(rd_kafka_resp_err_t error);

/// As Bus::read_back, for a topic that exists.
void read_back_from_kafka(const KafkaOptions& options, const std::string& topic,
                          std::chrono::sys_seconds since,
                          const std::function<void(std::string_view)>& take);

/// A member of `group`. The topics must exist.
[[nodiscard]] std::unique_ptr<Subscription> subscribe_to_kafka(
    const KafkaOptions& options, const std::string& group, const std::vector<std::string>& topics);

}  // namespace pampero::bus
