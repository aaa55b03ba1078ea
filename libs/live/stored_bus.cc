#include "live/stored_bus.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>

#include "live/digest.h"
#include "live/envelope.h"
#include "service/codec.h"
#include "store/transaction.h"

namespace pampero::live {
namespace {

/// One group's messages: a series in which their numbers stand for times.
struct StoredQueue {
  std::string series;
  std::vector<std::string> topics;
  std::int64_t first = 1;  ///< Not yet acknowledged.
  std::int64_t end = 1;
};

class StoredBus final : public bus::Bus {
 public:
  StoredBus(store::Store& store, const Clock& clock) : store_(&store), clock_(&clock) {}

  void publish(std::vector<bus::Message> messages) override {
    const std::scoped_lock lock(mutex_);
    store::Transaction transaction(*store_);
    std::map<StoredQueue*, std::int64_t> added;
    for (auto& message : messages) {
      if (message.id.empty()) message.id = random_name();
      const std::string entry = to_envelope(message).SerializeAsString();
      for (auto& [group, queue] : queues_) {
        if (std::ranges::count(queue.topics, message.topic) == 0) continue;
        transaction.append(queue.series, from_seconds(queue.end + added[&queue]++), entry);
      }
    }
    transaction.commit(clock_->now());
    for (const auto& [queue, count] : added) queue->end += count;
    arrived_.notify_all();
  }

  std::unique_ptr<bus::Subscription> subscribe(const std::string& group,
                                               const std::vector<std::string>& topics) override {
    const std::scoped_lock lock(mutex_);
    StoredQueue queue{.series = store::key({"queue", group}), .topics = topics};
    for (const auto& oldest : store_->range(queue.series, {.limit = 1})) {
      queue.first = to_seconds(oldest.time);
    }
    for (const auto& newest : store_->range(queue.series, {.limit = 1, .newest_first = true})) {
      queue.end = to_seconds(newest.time) + 1;
    }
    return std::make_unique<Member>(*this, queues_[group] = std::move(queue));
  }

 private:
  class Member final : public bus::Subscription {
   public:
    Member(StoredBus& bus, StoredQueue& queue) : bus_(&bus), queue_(&queue), next_(queue.first) {}

    std::vector<bus::Message> poll(std::size_t most, std::chrono::milliseconds wait) override {
      {
        std::unique_lock lock(bus_->mutex_);
        if (!bus_->arrived_.wait_for(lock, wait, [&] { return queue_->end > next_; })) return {};
      }
      std::vector<bus::Message> messages;
      for (const auto& entry :
           bus_->store_->range(queue_->series, {.from = from_seconds(next_), .limit = most})) {
        messages.push_back(from_envelope(service::decode<v1::Envelope>(entry.value)));
        next_ = to_seconds(entry.time) + 1;
      }
      return messages;
    }

    void acknowledge() override {
      if (queue_->first == next_) return;
      store::Transaction transaction(*bus_->store_);
      transaction.drop_before(queue_->series, from_seconds(next_));
      transaction.commit(bus_->clock_->now());
      queue_->first = next_;
    }

    std::int64_t lag() override {
      const std::scoped_lock lock(bus_->mutex_);
      return queue_->end - queue_->first;
    }

   private:
    StoredBus* bus_;
    StoredQueue* queue_;
    std::int64_t next_;  ///< Not yet polled.
  };

  store::Store* store_;
  const Clock* clock_;
  std::mutex mutex_;
  std::condition_variable arrived_;
  std::map<std::string, StoredQueue> queues_;
};

}  // namespace

std::unique_ptr<bus::Bus> make_stored_bus(store::Store& store, const Clock& clock) {
  return std::make_unique<StoredBus>(store, clock);
}

}  // namespace pampero::live
