#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <set>

#include "bus/bus.h"

namespace pampero::bus {

/// A bus in memory. A group gets what is published after its first subscription, in the order of
/// publishing across all its topics. It must outlive its subscriptions.
class InProcessBus final : public Bus {
 public:
  void publish(std::vector<Message> messages) override;
  std::unique_ptr<Subscription> subscribe(const std::string& group,
                                          const std::vector<std::string>& topics) override;

 private:
  class Member;
  struct Group {
    std::set<std::string> topics;
    std::deque<Message> waiting;
  };

  std::mutex mutex_;
  std::condition_variable arrived_;
  std::map<std::string, Group> groups_;
};

}  // namespace pampero::bus
