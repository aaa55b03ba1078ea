#include "bus/kafka_client.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>
#include <syslog.h>

#include <array>

#include "core/error.h"

namespace pampero::bus {
namespace {

void log_from_kafka(const rd_kafka_t* /*client*/, int level, const char* /*facility*/,
                    const char* text) {
  spdlog::log(level <= LOG_WARNING ? spdlog::level::warn : spdlog::level::debug, "Kafka: {}", text);
}

/// librdkafka has logged the cause already, and tries again by itself.
void ignore_kafka_error(rd_kafka_t* /*client*/, int /*error*/, const char* /*reason*/,
                        void* /*opaque*/) {}

}  // namespace

KafkaClient make_kafka_client(rd_kafka_type_t type, const KafkaOptions& options,
                              std::map<std::string, std::string> defaults,
                              const std::function<void(rd_kafka_conf_t*)>& set_callbacks) {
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
  rd_kafka_conf_set_log_cb(conf.get(), log_from_kafka);
  rd_kafka_conf_set_error_cb(conf.get(), ignore_kafka_error);
  if (set_callbacks) set_callbacks(conf.get());

  rd_kafka_conf_t* given = conf.release();  // The client owns it, if there comes to be one.
  KafkaClient client(rd_kafka_new(type, given, error.data(), error.size()));
  if (!client) {
    conf.reset(given);
    throw InputError(fmt::format("kafka_properties: {}", error.data()));
  }
  return client;
}

void check_answer(const KafkaOptions& options, std::string_view what, rd_kafka_resp_err_t error) {
  if (error == RD_KAFKA_RESP_ERR_NO_ERROR) return;
  throw Unavailable(
      fmt::format("Kafka at {}: {}: {}", options.brokers, what, rd_kafka_err2str(error)));
}

void check_not_fatal(rd_kafka_t* client) {
  std::array<char, 512> reason{};
  if (rd_kafka_fatal_error(client, reason.data(), reason.size()) != RD_KAFKA_RESP_ERR_NO_ERROR) {
    throw std::runtime_error(fmt::format("Kafka: {}", reason.data()));
  }
}

}  // namespace pampero::bus
