#include "bus/kafka_client.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>
#include <syslog.h>

#include <array>

#include "bus/errors.h"

namespace pampero::bus {
namespace {

/// librdkafka has logged the cause already, and tries again by itself.
void ignore_kafka_error(rd_kafka_t* /*client*/, int /*error*/, const char* /*reason*/,
                        void* /*opaque*/) {}

}  // namespace

KafkaClient::KafkaClient(rd_kafka_type_t type, const KafkaOptions& options,
                         std::map<std::string, std::string> defaults, Callbacks callbacks)
    : brokers_(options.brokers), callbacks_(std::move(callbacks)) {
  defaults.insert({{"bootstrap.servers", options.brokers},
                   {"client.id", "pampero"},
                   {"message.max.bytes", std::to_string(2 * kLargestPayload)},
                   {"reconnect.backoff.max.ms", "2000"},
                   {"socket.keepalive.enable", "true"},
                   {"socket.nagle.disable", "true"},
                   // One set of properties serves producers and consumers; each would warn of the
                   // other's.
                   {"log_level", "3"}});
  for (const auto& [name, value] : options.properties) defaults[name] = value;

  std::array<char, 512> error{};
  KafkaOwned<rd_kafka_conf_t, rd_kafka_conf_destroy> conf(rd_kafka_conf_new());
  for (const auto& [name, value] : defaults) {
    // librdkafka's own text would repeat the value, which may be a secret.
    const auto result =
        rd_kafka_conf_set(conf.get(), name.c_str(), value.c_str(), error.data(), error.size());
    if (result == RD_KAFKA_CONF_OK) continue;
    throw InputError(fmt::format("kafka_properties: {}: {}; see librdkafka's CONFIGURATION.md",
                                 name,
                                 result == RD_KAFKA_CONF_UNKNOWN ? "there is no such property"
                                                                 : "the value is not allowed"));
  }
  set_callbacks(conf.get());

  rd_kafka_conf_t* given = conf.release();  // The client owns it, if there comes to be one.
  handle_.reset(rd_kafka_new(type, given, error.data(), error.size()));
  if (!handle_) {
    conf.reset(given);
    throw InputError(fmt::format("kafka_properties: {}", error.data()));
  }
}

void KafkaClient::set_callbacks(rd_kafka_conf_t* conf) {
  rd_kafka_conf_set_opaque(conf, this);
  rd_kafka_conf_set_log_cb(conf, log);
  rd_kafka_conf_set_error_cb(conf, ignore_kafka_error);
  if (callbacks_.on_delivery != nullptr) rd_kafka_conf_set_dr_msg_cb(conf, callbacks_.on_delivery);
  if (!callbacks_.on_rebalance) return;
  rd_kafka_conf_set_rebalance_cb(conf, [](rd_kafka_t*, rd_kafka_resp_err_t event,
                                          rd_kafka_topic_partition_list_t* partitions, void* self) {
    static_cast<KafkaClient*>(self)->callbacks_.on_rebalance(event, partitions);
  });
}

void KafkaClient::log(const rd_kafka_t* handle, int level, const char* facility, const char* text) {
  auto* self = handle == nullptr ? nullptr : static_cast<KafkaClient*>(rd_kafka_opaque(handle));
  const bool is_failure =
      self != nullptr && level <= LOG_ERR && std::string_view(facility) == "FAIL";
  spdlog::log(level <= LOG_WARNING ? spdlog::level::warn : spdlog::level::debug, "Kafka: {}",
              is_failure ? self->failures_.note(text) : text);
}

void KafkaClient::fail(std::string_view what, rd_kafka_resp_err_t error, const char* cause) const {
  const std::string text = fmt::format("Kafka at {}: {}: {}", brokers_, what,
                                       cause != nullptr ? cause : rd_kafka_err2str(error));
  if (is_withheld(error)) throw Refused(text);
  check_login();
  throw Outage(text);
}

void KafkaClient::check_answer(std::string_view what, rd_kafka_resp_err_t error) {
  if (error != RD_KAFKA_RESP_ERR_NO_ERROR) fail(what, error);
  failures_.forget();
}

void KafkaClient::check_login() const {
  if (const std::string refusal = failures_.refusal(); !refusal.empty()) {
    throw Refused(fmt::format("Kafka at {}", refusal));
  }
}

void KafkaClient::check_not_fatal() const {
  std::array<char, 512> reason{};
  if (rd_kafka_fatal_error(get(), reason.data(), reason.size()) != RD_KAFKA_RESP_ERR_NO_ERROR) {
    throw std::runtime_error(fmt::format("Kafka: {}", reason.data()));
  }
}

bool is_withheld(rd_kafka_resp_err_t error) {
  return error == RD_KAFKA_RESP_ERR_TOPIC_AUTHORIZATION_FAILED ||
         error == RD_KAFKA_RESP_ERR_GROUP_AUTHORIZATION_FAILED ||
         error == RD_KAFKA_RESP_ERR_CLUSTER_AUTHORIZATION_FAILED;
}

}  // namespace pampero::bus
