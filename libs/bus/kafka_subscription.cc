#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <utility>

#include "bus/kafka_client.h"
#include "core/error.h"

namespace pampero::bus {
namespace {

using Partitions =
    KafkaOwned<rd_kafka_topic_partition_list_t, rd_kafka_topic_partition_list_destroy>;

std::string copy_of(const void* bytes, std::size_t size) {
  return bytes == nullptr ? std::string() : std::string(static_cast<const char*>(bytes), size);
}

/// The producer's id for the message. Without one, its place in the log tells it from any other.
std::string id_of(const rd_kafka_message_t& record) {
  rd_kafka_headers_t* headers = nullptr;
  const void* id = nullptr;
  std::size_t size = 0;
  if (rd_kafka_message_headers(&record, &headers) == RD_KAFKA_RESP_ERR_NO_ERROR &&
      rd_kafka_header_get_last(headers, kIdHeader, &id, &size) == RD_KAFKA_RESP_ERR_NO_ERROR &&
      size > 0) {
    return copy_of(id, size);
  }
  return fmt::format("{}/{}@{}", record.partition, record.offset,
                     rd_kafka_message_timestamp(&record, nullptr));
}

class KafkaSubscription final : public Subscription {
 public:
  KafkaSubscription(const KafkaOptions& options, const std::string& group,
                    const std::vector<std::string>& topics)
      : prefix_size_(options.prefix.size()),
        client_(make_kafka_client(RD_KAFKA_CONSUMER, options,
                                  {{"group.id", options.prefix + group},
                                   {"auto.offset.reset", "earliest"},
                                   {"enable.auto.offset.store", "false"},
                                   {"auto.commit.interval.ms", "1000"},
                                   // `range` keeps equal partitions of all topics together, and
                                   // `cooperative-sticky` loses assignments in librdkafka 2.0.
                                   {"partition.assignment.strategy", "range"},
                                   {"session.timeout.ms", "15000"},
                                   {"heartbeat.interval.ms", "2000"},
                                   // A handler may fit a model between two polls.
                                   {"max.poll.interval.ms", "1800000"},
                                   // One broker may hear of a new topic later than another.
                                   {"topic.metadata.refresh.interval.ms", "10000"},
                                   {"fetch.wait.max.ms", "250"},
                                   {"queued.max.messages.kbytes", "32768"}})) {
    rd_kafka_poll_set_consumer(client_.get());
    const Partitions wanted(rd_kafka_topic_partition_list_new(static_cast<int>(topics.size())));
    for (const auto& topic : topics) {
      rd_kafka_topic_partition_list_add(wanted.get(), (options.prefix + topic).c_str(),
                                        RD_KAFKA_PARTITION_UA);
    }
    const auto error = rd_kafka_subscribe(client_.get(), wanted.get());
    if (error != RD_KAFKA_RESP_ERR_NO_ERROR) {
      throw Unavailable(fmt::format("Kafka: cannot subscribe: {}", rd_kafka_err2str(error)));
    }
  }

  /// Commits what was acknowledged and leaves the group, so that the others take over at once.
  ~KafkaSubscription() override { rd_kafka_consumer_close(client_.get()); }

  std::vector<Message> poll(std::size_t most, std::chrono::milliseconds wait) override {
    std::vector<Message> messages;
    while (messages.size() < most) {
      const KafkaOwned<rd_kafka_message_t, rd_kafka_message_destroy> record(rd_kafka_consumer_poll(
          client_.get(), messages.empty() ? static_cast<int>(wait.count()) : 0));
      if (!record) break;
      if (record->err != RD_KAFKA_RESP_ERR_NO_ERROR) {
        check_not_fatal(client_.get());
        spdlog::warn("Kafka: {}", rd_kafka_message_errstr(record.get()));
        break;
      }
      const std::string topic = rd_kafka_topic_name(record->rkt);
      polled_[{topic, record->partition}] = record->offset + 1;
      done_.try_emplace({topic, record->partition}, record->offset);
      messages.push_back({.topic = topic.substr(prefix_size_),
                          .key = copy_of(record->key, record->key_len),
                          .payload = copy_of(record->payload, record->len),
                          .id = id_of(*record)});
    }
    forget_revoked();
    return messages;
  }

  void acknowledge() override {
    if (polled_.empty()) return;
    const Partitions offsets(rd_kafka_topic_partition_list_new(static_cast<int>(polled_.size())));
    for (const auto& [partition, next] : std::exchange(polled_, {})) {
      rd_kafka_topic_partition_list_add(offsets.get(), partition.first.c_str(), partition.second)
          ->offset = next;
      done_[partition] = next;
    }
    // This fails for a partition that has gone to another member, which then gets repeats.
    rd_kafka_offsets_store(client_.get(), offsets.get());
  }

  std::int64_t lag() override {
    std::int64_t waiting = 0;
    for (const auto& [partition, next] : done_) {
      std::int64_t low = 0;
      std::int64_t high = 0;
      rd_kafka_get_watermark_offsets(client_.get(), partition.first.c_str(), partition.second, &low,
                                     &high);
      waiting += std::max<std::int64_t>(high - next, 0);
    }
    return waiting;
  }

 private:
  using Offsets = std::map<std::pair<std::string, std::int32_t>, std::int64_t>;

  /// Another member's partitions are not this one's lag.
  void forget_revoked() {
    const auto now = std::chrono::steady_clock::now();
    if (now < next_review_) return;
    next_review_ = now + std::chrono::seconds{1};
    rd_kafka_topic_partition_list_t* list = nullptr;
    if (rd_kafka_assignment(client_.get(), &list) != RD_KAFKA_RESP_ERR_NO_ERROR) return;
    const Partitions assigned(list);
    rd_kafka_position(client_.get(), list);
    std::erase_if(done_, [&](const auto& entry) {
      const auto& [topic, partition] = entry.first;
      const auto* found = rd_kafka_topic_partition_list_find(list, topic.c_str(), partition);
      return found == nullptr || found->offset < 0;
    });
  }

  std::size_t prefix_size_;
  KafkaClient client_;
  Offsets polled_;  ///< The offset after the last message that awaits `acknowledge`.
  Offsets done_;    ///< The first offset that is not acknowledged.
  std::chrono::steady_clock::time_point next_review_;
};

}  // namespace

std::unique_ptr<Subscription> subscribe_to_kafka(const KafkaOptions& options,
                                                 const std::string& group,
                                                 const std::vector<std::string>& topics) {
  return std::make_unique<KafkaSubscription>(options, group, topics);
}

}  // namespace pampero::bus
