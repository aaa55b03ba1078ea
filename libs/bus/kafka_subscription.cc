#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <span>
#include <utility>

#include "bus/kafka_client.h"

namespace pampero::bus {
namespace {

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
      : options_(options),
        group_(options.prefix + group),
        client_(RD_KAFKA_CONSUMER, options,
                {{"group.id", group_},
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
                 {"queued.max.messages.kbytes", "32768"}},
                {.on_rebalance = std::bind_front(&KafkaSubscription::note_rebalance, this)}) {
    rd_kafka_poll_set_consumer(client_.get());
    const KafkaPartitions wanted(
        rd_kafka_topic_partition_list_new(static_cast<int>(topics.size())));
    for (const auto& topic : topics) {
      rd_kafka_topic_partition_list_add(wanted.get(), (options.prefix + topic).c_str(),
                                        RD_KAFKA_PARTITION_UA);
    }
    client_.check_answer("cannot subscribe", rd_kafka_subscribe(client_.get(), wanted.get()));
  }

  /// Commits what was acknowledged and leaves the group, so that the others take over at once.
  ~KafkaSubscription() override { rd_kafka_consumer_close(client_.get()); }

  std::vector<Message> poll(std::size_t most, std::chrono::milliseconds wait) override {
    client_.check_login();
    // After a failure the group may have changed its mind, which only polling tells.
    if (given_) {
      static_cast<void>(next_record(0));
      start_on_given();
    }
    std::vector<Message> messages;
    places_.clear();
    while (messages.size() < most) {
      const Record record = next_record(messages.empty() ? static_cast<int>(wait.count()) : 0);
      if (given_) {
        // What was polled comes again, to whoever has its partition now.
        places_.clear();
        return {};
      }
      if (!record) break;
      if (record->err != RD_KAFKA_RESP_ERR_NO_ERROR) {
        client_.check_not_fatal();
        spdlog::warn("Kafka: {}", rd_kafka_message_errstr(record.get()));
        break;
      }
      const std::string topic = rd_kafka_topic_name(record->rkt);
      polled_[{topic, record->partition}] = record->offset + 1;
      done_.try_emplace({topic, record->partition}, record->offset);
      places_.push_back({name_of(topic, record->partition), record->offset,
                         record->offset < acknowledged_[{topic, record->partition}]});
      messages.push_back({.topic = topic.substr(options_.prefix.size()),
                          .key = copy_of(record->key, record->key_len),
                          .payload = copy_of(record->payload, record->len),
                          .id = id_of(*record)});
    }
    return messages;
  }

  void acknowledge() override {
    if (polled_.empty()) return;
    const KafkaPartitions offsets(
        rd_kafka_topic_partition_list_new(static_cast<int>(polled_.size())));
    for (const auto& [partition, next] : std::exchange(polled_, {})) {
      done_[partition] = next;
      if (next <= acknowledged_[partition]) continue;
      rd_kafka_topic_partition_list_add(offsets.get(), partition.first.c_str(), partition.second)
          ->offset = next;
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

  void resume_with(const Resume& resume) override { resume_ = resume; }

  [[nodiscard]] std::vector<Place> places() const override { return places_; }

 private:
  using Offsets = std::map<std::pair<std::string, std::int32_t>, std::int64_t>;
  using Record = KafkaOwned<rd_kafka_message_t, rd_kafka_message_destroy>;

  Record next_record(int wait_ms) {
    Record record(rd_kafka_consumer_poll(client_.get(), wait_ms));
    if (record && is_withheld(record->err)) {
      client_.fail(fmt::format("the group {} may not read", group_), record->err,
                   rd_kafka_message_errstr(record.get()));
    }
    return record;
  }

  /// Where to start is settled outside of this callback, since that may throw.
  void note_rebalance(rd_kafka_resp_err_t event, rd_kafka_topic_partition_list_t* partitions) {
    polled_.clear();
    done_.clear();
    const KafkaPartitions none(rd_kafka_topic_partition_list_new(0));
    const bool is_given = event == RD_KAFKA_RESP_ERR__ASSIGN_PARTITIONS;
    given_.reset(rd_kafka_topic_partition_list_copy(is_given ? partitions : none.get()));
    rd_kafka_assign(client_.get(), is_given ? none.get() : nullptr);
    rd_kafka_yield(client_.get());
  }

  [[nodiscard]] std::string name_of(std::string_view topic, std::int32_t partition) const {
    return fmt::format("{}/{}", topic.substr(options_.prefix.size()), partition);
  }

  void start_on_given() {
    const std::span given(given_->elems, given_->cnt);
    if (!given.empty()) {
      client_.check_answer("cannot read the group's offsets",
                           rd_kafka_committed(client_.get(), given_.get(), kRequestTimeoutMs));
    }
    std::vector<Place> places;
    acknowledged_.clear();
    for (const auto& one : given) {
      client_.check_answer(one.topic, one.err);
      places.push_back({name_of(one.topic, one.partition), std::max<std::int64_t>(one.offset, 0)});
      acknowledged_[{one.topic, one.partition}] = places.back().offset;
    }
    if (resume_) resume_(places);
    for (std::size_t i = 0; i < given.size(); ++i) {
      if (places[i].offset >= given[i].offset) continue;
      given[i].offset = places[i].offset > 0 ? places[i].offset : RD_KAFKA_OFFSET_BEGINNING;
    }
    if (!given.empty()) {
      client_.check_answer("cannot take up partitions",
                           rd_kafka_assign(client_.get(), given_.get()));
    }
    given_.reset();
  }

  KafkaOptions options_;
  std::string group_;
  Resume resume_;
  std::vector<Place> places_;
  Offsets polled_;        ///< The offset after the last message that awaits `acknowledge`.
  Offsets done_;          ///< The first offset that this member has not acknowledged.
  Offsets acknowledged_;  ///< The first that the group had not, when it gave out the partition.
  KafkaClient client_;
  KafkaPartitions given_;  ///< The member's new partitions, until it has started on them.
};

}  // namespace

std::unique_ptr<Subscription> subscribe_to_kafka(const KafkaOptions& options,
                                                 const std::string& group,
                                                 const std::vector<std::string>& topics) {
  return std::make_unique<KafkaSubscription>(options, group, topics);
}

}  // namespace pampero::bus
