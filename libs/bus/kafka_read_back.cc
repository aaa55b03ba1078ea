#include <span>

#include "bus/kafka_client.h"

namespace pampero::bus {
namespace {

/// Each partition's first offset from that time on, or RD_KAFKA_OFFSET_END.
KafkaPartitions offsets_since(KafkaClient& client, rd_kafka_topic_t* topic,
                              std::chrono::milliseconds since) {
  const rd_kafka_metadata_t* answer = nullptr;
  client.check_answer("no broker answers",
                      rd_kafka_metadata(client.get(), 0, topic, &answer, kRequestTimeoutMs));
  const KafkaOwned<const rd_kafka_metadata_t, rd_kafka_metadata_destroy> metadata(answer);
  const rd_kafka_metadata_topic_t& described = metadata->topics[0];
  client.check_answer(described.topic, described.err);
  KafkaPartitions starts(rd_kafka_topic_partition_list_new(described.partition_cnt));
  for (const auto& partition : std::span(described.partitions, described.partition_cnt)) {
    rd_kafka_topic_partition_list_add(starts.get(), described.topic, partition.id)->offset =
        since.count();
  }
  client.check_answer(described.topic,
                      rd_kafka_offsets_for_times(client.get(), starts.get(), kRequestTimeoutMs));
  return starts;
}

/// Up to the partition's end, unless there is an error.
rd_kafka_resp_err_t read_partition(rd_kafka_topic_t* topic, const rd_kafka_topic_partition_t& start,
                                   const std::function<void(std::string_view)>& take) {
  constexpr int kPatienceMs = 15'000;
  if (start.err != RD_KAFKA_RESP_ERR_NO_ERROR || start.offset < 0) return start.err;
  if (rd_kafka_consume_start(topic, start.partition, start.offset) != 0) {
    return rd_kafka_last_error();
  }
  const auto stop = [&](rd_kafka_topic_t* read) { rd_kafka_consume_stop(read, start.partition); };
  const std::unique_ptr<rd_kafka_topic_t, decltype(stop)> reading(topic, stop);
  while (true) {
    const KafkaOwned<rd_kafka_message_t, rd_kafka_message_destroy> record(
        rd_kafka_consume(topic, start.partition, kPatienceMs));
    if (!record) return RD_KAFKA_RESP_ERR__TIMED_OUT;
    if (record->err == RD_KAFKA_RESP_ERR__PARTITION_EOF) return RD_KAFKA_RESP_ERR_NO_ERROR;
    if (record->err != RD_KAFKA_RESP_ERR_NO_ERROR) return record->err;
    take({static_cast<const char*>(record->payload), record->len});
  }
}

}  // namespace

void read_back_from_kafka(const KafkaOptions& options, const std::string& topic,
                          std::chrono::sys_seconds since,
                          const std::function<void(std::string_view)>& take) {
  // In no group, so that it needs no more rights than to read the topic.
  KafkaClient client(RD_KAFKA_CONSUMER, options,
                     {{"enable.auto.commit", "false"},
                      {"enable.partition.eof", "true"},
                      {"auto.offset.reset", "earliest"},
                      {"fetch.wait.max.ms", "10"}},
                     {});
  const std::string name = options.prefix + topic;
  const KafkaOwned<rd_kafka_topic_t, rd_kafka_topic_destroy> handle(
      rd_kafka_topic_new(client.get(), name.c_str(), nullptr));
  const auto starts = offsets_since(client, handle.get(), since.time_since_epoch());
  for (const auto& start : std::span(starts->elems, starts->cnt)) {
    client.check_answer("cannot read " + name, read_partition(handle.get(), start, take));
  }
}

}  // namespace pampero::bus
