#include "bus/in_process_bus.h"

#include <algorithm>
#include <iterator>

namespace pampero::bus {

class InProcessBus::Member final : public Subscription {
 public:
  Member(InProcessBus& bus, Group& group) : bus_(bus), group_(group) {}

  ~Member() override {
    const std::scoped_lock lock(bus_.mutex_);
    group_.waiting.insert(group_.waiting.begin(), unacknowledged_.begin(), unacknowledged_.end());
    bus_.arrived_.notify_all();
  }

  std::vector<Message> poll(std::size_t most, std::chrono::milliseconds wait) override {
    std::unique_lock lock(bus_.mutex_);
    auto& waiting = group_.waiting;
    if (wait.count() > 0) bus_.arrived_.wait_for(lock, wait, [&] { return !waiting.empty(); });
    const auto end = waiting.begin() + static_cast<std::ptrdiff_t>(std::min(most, waiting.size()));
    std::vector<Message> polled(waiting.begin(), end);
    std::move(waiting.begin(), end, std::back_inserter(unacknowledged_));
    waiting.erase(waiting.begin(), end);
    return polled;
  }

  void acknowledge() override { unacknowledged_.clear(); }

  std::int64_t lag() override {
    const std::scoped_lock lock(bus_.mutex_);
    return std::ssize(group_.waiting) + std::ssize(unacknowledged_);
  }

 private:
  InProcessBus& bus_;
  Group& group_;
  std::vector<Message> unacknowledged_;
};

void InProcessBus::publish(std::vector<Message> messages) {
  const std::scoped_lock lock(mutex_);
  for (const auto& message : messages) {
    for (auto& [name, group] : groups_) {
      if (group.topics.contains(message.topic)) group.waiting.push_back(message);
    }
  }
  arrived_.notify_all();
}

std::unique_ptr<Subscription> InProcessBus::subscribe(const std::string& group,
                                                      const std::vector<std::string>& topics) {
  const std::scoped_lock lock(mutex_);
  Group& joined = groups_[group];
  joined.topics.insert(topics.begin(), topics.end());
  return std::make_unique<Member>(*this, joined);
}

}  // namespace pampero::bus
