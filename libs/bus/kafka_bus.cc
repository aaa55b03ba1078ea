#include "bus/kafka_bus.h"

#include <fmt/core.h>

#include <array>
#include <atomic>
#include <mutex>
#include <set>
#include <span>
#include <thread>

#include "bus/errors.h"
#include "bus/kafka_client.h"

namespace pampero::bus {
namespace {

/// The fate of the messages of one `publish`. Any thread that polls the producer may report to it.
struct Deliveries {
  std::atomic<int> pending = 0;
  std::atomic<rd_kafka_resp_err_t> error = RD_KAFKA_RESP_ERR_NO_ERROR;
};

void note_delivery(rd_kafka_t* /*client*/, const rd_kafka_message_t* record, void* /*opaque*/) {
  auto& deliveries = *static_cast<Deliveries*>(record->_private);
  if (record->err != RD_KAFKA_RESP_ERR_NO_ERROR) deliveries.error = record->err;
  --deliveries.pending;
}

class KafkaBus final : public Bus {
 public:
  explicit KafkaBus(KafkaOptions options)
      : options_(std::move(options)),
        producer_(RD_KAFKA_PRODUCER, options_,
                  {{"enable.idempotence", "true"},
                   {"compression.type", "zstd"},
                   {"compression.level", "1"},
                   {"partitioner", "murmur2_random"},  // As Java's clients do.
                   {"linger.ms", "3"},
                   {"message.timeout.ms", "10000"}},
                  {.on_delivery = note_delivery}) {}

  void publish(std::vector<Message> messages) override {
    std::set<std::string> topics;
    for (const auto& message : messages) topics.insert(message.topic);
    ensure_topics(std::move(topics));

    Deliveries deliveries;
    for (auto& message : messages) {
      if (deliveries.error == RD_KAFKA_RESP_ERR_NO_ERROR) produce(message, deliveries);
    }
    while (deliveries.pending > 0) rd_kafka_poll(producer_.get(), 5);
    if (deliveries.error == RD_KAFKA_RESP_ERR_NO_ERROR) return;
    producer_.check_not_fatal();
    forget_topics();  // One may have been deleted.
    producer_.fail("cannot publish", deliveries.error);
  }

  std::unique_ptr<Subscription> subscribe(const std::string& group,
                                          const std::vector<std::string>& topics) override {
    ensure_topics({topics.begin(), topics.end()});
    wait_for_topics(topics);
    return subscribe_to_kafka(options_, group, topics);
  }

  void read_back(const std::string& topic, std::chrono::sys_seconds since,
                 const std::function<void(std::string_view)>& take) override {
    ensure_topics({topic});
    read_back_from_kafka(options_, topic, since, take);
  }

  void check() override {
    rd_kafka_poll(producer_.get(), 0);
    const rd_kafka_metadata_t* metadata = nullptr;
    const auto error = rd_kafka_metadata(producer_.get(), 0, nullptr, &metadata, 2000);
    producer_.check_answer("no broker answers", error);
    rd_kafka_metadata_destroy(metadata);
  }

 private:
  void produce(Message& message, Deliveries& deliveries) {
    const std::string topic = options_.prefix + message.topic;
    std::array<rd_kafka_vu_t, 5> fields{{
        {RD_KAFKA_VTYPE_TOPIC, {.cstr = topic.c_str()}},
        {RD_KAFKA_VTYPE_KEY, {.mem = {message.key.data(), message.key.size()}}},
        // Not copied: `publish` holds the message until it is delivered.
        {RD_KAFKA_VTYPE_VALUE, {.mem = {message.payload.data(), message.payload.size()}}},
        {RD_KAFKA_VTYPE_OPAQUE, {.ptr = &deliveries}},
        {RD_KAFKA_VTYPE_HEADER, {.header = {kIdHeader, message.id.data(), std::ssize(message.id)}}},
    }};
    ++deliveries.pending;
    while (true) {
      const KafkaOwned<rd_kafka_error_t, rd_kafka_error_destroy> error(rd_kafka_produceva(
          producer_.get(), fields.data(), fields.size() - (message.id.empty() ? 1 : 0)));
      if (!error) return;
      if (rd_kafka_error_code(error.get()) != RD_KAFKA_RESP_ERR__QUEUE_FULL) {
        deliveries.error = rd_kafka_error_code(error.get());
        --deliveries.pending;
        return;
      }
      rd_kafka_poll(producer_.get(), 50);
    }
  }

  /// A new topic takes a moment to reach the brokers, and a consumer that subscribes before then
  /// leaves it out until it next asks.
  void wait_for_topics(const std::vector<std::string>& topics) {
    constexpr int kTries = 50;
    std::set<std::string> absent;
    for (const auto& topic : topics) absent.insert(options_.prefix + topic);
    for (int tries = 0; tries < kTries; ++tries) {
      const rd_kafka_metadata_t* metadata = nullptr;
      const auto error = rd_kafka_metadata(producer_.get(), 1, nullptr, &metadata, 2000);
      producer_.check_answer("no broker answers", error);
      for (const auto& topic : std::span(metadata->topics, metadata->topic_cnt)) {
        if (topic.partition_cnt > 0) absent.erase(topic.topic);
      }
      rd_kafka_metadata_destroy(metadata);
      if (absent.empty()) return;
      std::this_thread::sleep_for(std::chrono::milliseconds{100});
    }
    forget_topics();
    throw Refused(fmt::format("Kafka at {}: there is no topic {}: create it, or allow Pampero to",
                              options_.brokers, *absent.begin()));
  }

  void forget_topics() {
    const std::scoped_lock lock(mutex_);
    existing_.clear();
  }

  void ensure_topics(std::set<std::string> topics) {
    {
      const std::scoped_lock lock(mutex_);
      if (existing_.empty()) {
        for (const auto& [topic, retention] : options_.retention_of) topics.insert(topic);
      }
      std::erase_if(topics, [&](const auto& topic) { return existing_.contains(topic); });
    }
    if (topics.empty()) return;
    create_topics(topics);
    const std::scoped_lock lock(mutex_);
    existing_.merge(topics);
  }

  using NewTopic = KafkaOwned<rd_kafka_NewTopic_t, rd_kafka_NewTopic_destroy>;

  [[nodiscard]] NewTopic describe(const std::string& topic) const {
    std::array<char, 256> error{};
    NewTopic description(rd_kafka_NewTopic_new((options_.prefix + topic).c_str(),
                                               options_.partitions, options_.replication,
                                               error.data(), error.size()));
    if (!description) throw InputError(fmt::format("topic {}: {}", topic, error.data()));
    const auto special = options_.retention_of.find(topic);
    const std::chrono::milliseconds retention =
        special == options_.retention_of.end() ? options_.retention : special->second;
    for (const auto& [name, value] :
         {std::pair<const char*, std::int64_t>{"retention.ms", retention.count()},
          // Only whole segments are deleted.
          {"segment.ms", retention.count() / 4},
          {"max.message.bytes", 2 * kLargestPayload}}) {
      rd_kafka_NewTopic_set_config(description.get(), name, std::to_string(value).c_str());
    }
    return description;
  }

  void create_topics(const std::set<std::string>& topics) {
    std::vector<NewTopic> descriptions;
    std::vector<rd_kafka_NewTopic_t*> request;
    request.reserve(topics.size());
    for (const auto& topic : topics) {
      request.push_back(descriptions.emplace_back(describe(topic)).get());
    }
    const KafkaOwned<rd_kafka_AdminOptions_t, rd_kafka_AdminOptions_destroy> options(
        rd_kafka_AdminOptions_new(producer_.get(), RD_KAFKA_ADMIN_OP_CREATETOPICS));
    rd_kafka_AdminOptions_set_request_timeout(options.get(), kRequestTimeoutMs, nullptr, 0);
    const KafkaOwned<rd_kafka_queue_t, rd_kafka_queue_destroy> answers(
        rd_kafka_queue_new(producer_.get()));
    rd_kafka_CreateTopics(producer_.get(), request.data(), request.size(), options.get(),
                          answers.get());
    const KafkaOwned<rd_kafka_event_t, rd_kafka_event_destroy> answer(
        rd_kafka_queue_poll(answers.get(), -1));
    if (rd_kafka_event_error(answer.get()) != RD_KAFKA_RESP_ERR_NO_ERROR) {
      producer_.fail("cannot create topics", rd_kafka_event_error(answer.get()),
                     rd_kafka_event_error_string(answer.get()));
    }
    std::size_t count = 0;
    const auto** results = rd_kafka_CreateTopics_result_topics(
        rd_kafka_event_CreateTopics_result(answer.get()), &count);
    for (const auto* result : std::span(results, count)) check_created(result);
  }

  void check_created(const rd_kafka_topic_result_t* result) const {
    switch (rd_kafka_topic_result_error(result)) {
      case RD_KAFKA_RESP_ERR_NO_ERROR:
      case RD_KAFKA_RESP_ERR_TOPIC_ALREADY_EXISTS:
      // Where the right to create topics is withheld, an operator makes them.
      case RD_KAFKA_RESP_ERR_TOPIC_AUTHORIZATION_FAILED:
      case RD_KAFKA_RESP_ERR_CLUSTER_AUTHORIZATION_FAILED:
        return;
      default:
        producer_.fail(fmt::format("cannot create {}", rd_kafka_topic_result_name(result)),
                       rd_kafka_topic_result_error(result),
                       rd_kafka_topic_result_error_string(result));
    }
  }

  KafkaOptions options_;
  KafkaClient producer_;
  std::mutex mutex_;
  std::set<std::string> existing_;
};

}  // namespace

std::unique_ptr<Bus> open_kafka(KafkaOptions options) {
  return std::make_unique<KafkaBus>(std::move(options));
}

}  // namespace pampero::bus
