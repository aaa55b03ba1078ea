#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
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

/// A place in a topic, on a bus that keeps messages after they have been acknowledged.
struct Place {
  std::string partition;  ///< Its topic and its number.
  std::int64_t offset = 0;
  /// The group has acknowledged this message before, and has gone back to it.
  bool is_revisited = false;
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

  /// Is given the first place that the group has not acknowledged in each of the member's
  /// partitions, and may lower it. Going back never lowers what the group has acknowledged.
  using Resume = std::function<void(std::vector<Place>&)>;

  /// Has `poll` call `resume` whenever the member's partitions change, and again if that throws.
  /// A bus that keeps nothing never does.
  virtual void resume_with(const Resume& /*resume*/) {}

  /// Those of the messages of the last `poll`, or none on a bus that keeps nothing.
  [[nodiscard]] virtual std::vector<Place> places() const { return {}; }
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

  /// Gives `take` the payloads that the topic has kept from `since` on the wall clock until now.
  virtual void read_back(const std::string& /*topic*/, std::chrono::sys_seconds /*since*/,
                         const std::function<void(std::string_view)>& /*take*/) {}

  /// Does nothing but throw Unavailable, if anything else would.
  virtual void check() {}
};

}  // namespace pampero::bus
