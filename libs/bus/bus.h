#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace pampero::bus {

/// Every bus carries a payload of this many bytes.
inline constexpr std::size_t kLargestPayload = 8 << 20;

struct Message {
  std::string topic;
  /// Messages of one topic with the same key arrive in order, at the same member of a group.
  std::string key;
  std::string payload;
  /// Tells a repeat of a message from a new one with the same contents. A handler leaves it empty;
  /// a bus that outlives the process then gives the message one.
  std::string id;

  bool operator==(const Message&) const = default;
};

/// One member of a consumer group. It is used from one thread.
class Subscription {
 public:
  virtual ~Subscription() = default;

  /// Up to `most` messages, waiting at most `wait` for the first.
  virtual std::vector<Message> poll(std::size_t most, std::chrono::milliseconds wait) = 0;

  /// Marks all that was polled as done. What is not marked goes to the group again when this
  /// member ends, so delivery is at least once.
  virtual void acknowledge() = 0;

  /// About how many of this member's messages are not yet acknowledged, polled or not.
  [[nodiscard]] virtual std::int64_t lag() = 0;
};

/// The port through which services exchange messages. It may be used from any thread, and throws
/// Unavailable while its server is out of reach.
class Bus {
 public:
  virtual ~Bus() = default;

  /// Returns once the messages can no longer be lost.
  virtual void publish(std::vector<Message> messages) = 0;

  /// Each group gets every message of its topics; the members of a group share them out.
  virtual std::unique_ptr<Subscription> subscribe(const std::string& group,
                                                  const std::vector<std::string>& topics) = 0;

  /// Does nothing but throw Unavailable, if anything else would.
  virtual void check() {}
};

}  // namespace pampero::bus
