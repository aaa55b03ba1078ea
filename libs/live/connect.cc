#include "live/connect.h"

#include "archive/postgres/postgres_archive.h"
#include "archive/store_archive.h"
#include "bus/kafka_bus.h"
#include "live/runner.h"
#include "service/topics.h"
#include "store/sqlite_store.h"

namespace pampero::live {
namespace {

std::unique_ptr<store::Store> open_redis_or_file(const config::Config& config) {
  const auto& serve = config.serve;
  if (serve.redis.empty()) return std::make_unique<store::SqliteStore>(config.store);
  return store::open_redis(redis_options(serve));
}

}  // namespace

std::unique_ptr<archive::Archive> open_archive(const config::Config& config) {
  const auto& serve = config.serve;
  if (serve.postgres.empty()) return archive::archive_in(open_redis_or_file(config));
  return archive::open_postgres({serve.postgres, serve.postgres_password},
                                open_redis_or_file(config));
}

std::unique_ptr<store::Store> open_store(const config::Config& config) {
  auto archive = open_archive(config);
  archive->check();
  return archive;
}

bool has_store(const config::Config& config) {
  return !config.serve.postgres.empty() || !config.serve.redis.empty() ||
         std::filesystem::exists(config.store);
}

store::RedisOptions redis_options(const config::Serve& serve) {
  return {.url = serve.redis,
          .username = serve.redis_username,
          .password = serve.redis_password,
          .ca_file = serve.redis_ca_file};
}

std::unique_ptr<bus::Bus> open_kafka(const config::Serve& serve) {
  using std::chrono::days;
  bus::KafkaOptions options{.brokers = serve.kafka,
                            .properties = serve.kafka_properties,
                            .prefix = serve.kafka_prefix,
                            .partitions = serve.partitions,
                            .replication = serve.replication,
                            .retention = days{1},
                            // An emptied store is refilled from the inputs and the forecasts.
                            .retention_of = {{topics::kMeasurements, days{30}},
                                             {topics::kWeather, days{30}},
                                             {topics::kAvailability, days{30}},
                                             {kDeadLetterTopic, days{30}}}};
  for (const auto* topic : topics::kForecasts) options.retention_of[topic] = days{7};
  return bus::open_kafka(std::move(options));
}

}  // namespace pampero::live
