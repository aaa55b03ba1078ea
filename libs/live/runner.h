#pragma once

#include <chrono>
#include <deque>
#include <memory>
#include <string>

#include "live/bookmarks.h"
#include "live/ports.h"
#include "service/handler.h"
#include "store/staging.h"

namespace pampero::live {

inline constexpr auto kDeadLetterTopic = "pampero.dead-letters.v1";

/// Feeds a handler from the bus, so that delivery is at least once and the effect is once.
///
///   1. A message's writes are committed together with a receipt, which is stored under a digest
///      of the message and its id, and holds the outputs.
///   2. The outputs are published, and the receipt is then emptied.
///   3. The message is acknowledged.
///
/// A message that has a receipt never reaches the handler: what the receipt still holds is
/// published instead. An output's id comes from its input's, so the next service knows a repeat
/// too. Equal contents under another id are a new message: a value corrected from A to B and back
/// ends as A. Each step is taken for many messages at once.
///
/// Where the store is behind the group, the messages in between are handled again. Their outputs
/// are on the topics already, so none is published.
class Runner {
 public:
  struct Options {
    std::string service;
    /// The consumer group.
    std::string group;
    /// Reads its topics again from their start when the store has been emptied. For this, the
    /// store's generation is added to the group's name.
    bool rebuilds = false;
    /// The same, in the group that it has, and so without publishing anything again.
    bool recalls = false;
    /// Its messages name what their producer has stored. So when both go back, it waits for the
    /// producer to have stored that again.
    bool follows = false;
    /// Called before any message is handled on a store that is behind the group.
    Bookmarks::OnGap on_gap;
    /// Is given the payloads that the handler has taken, before their effects are committed. It may
    /// be given one again.
    std::function<void(std::span<const std::string_view>)> keep;
  };

  Runner(Options options, std::unique_ptr<service::Handler> handler, const Ports& ports);

  /// Joins the group. `step` does so by itself when it needs to.
  void subscribe();

  /// Handles some messages, waiting at most `wait` for them. After Unavailable nothing is lost,
  /// and the next call carries on.
  void step(std::chrono::milliseconds wait);

  /// Whether a bus with partitions has let it into its group, and has not refused it since.
  [[nodiscard]] bool is_admitted() const;

 private:
  struct Delivery {
    bus::Message message;
    std::string digest;
    std::string receipt;  ///< Its key in the store.
    std::optional<bus::Place> place;
  };
  struct Outcome {
    enum class Kind { kHandled, kRepeat, kBadInput, kBug };
    Kind kind = Kind::kHandled;
    std::vector<bus::Message> outputs;
    std::size_t receipt_parts = 1;
    std::string reason;
    double seconds = 0;
  };

  void fill_inbox(std::chrono::milliseconds wait);
  [[nodiscard]] std::vector<Outcome> commit_some();
  [[nodiscard]] bool awaits_producer(const Delivery& delivery, store::Store& store);
  [[nodiscard]] Outcome stage(const Delivery& delivery, store::Staging& staging);
  [[nodiscard]] Outcome handle(const bus::Message& message, store::Staging& staging);
  void flush(std::span<const Outcome> outcomes, store::Staging& staging);
  [[nodiscard]] Outcome set_aside(const bus::Message& message, Outcome::Kind kind,
                                  std::string reason) const;
  void account_for(const bus::Message& message, const Outcome& outcome) const;
  void publish(std::vector<Outcome> outcomes);

  Options options_;
  std::unique_ptr<service::Handler> handler_;
  Ports ports_;
  std::string joined_group_;
  std::optional<Bookmarks> bookmarks_;
  std::unique_ptr<bus::Subscription> subscription_;
  /// Polled, and not yet through all of the steps.
  std::deque<Delivery> inbox_;
  std::optional<std::chrono::steady_clock::time_point> awaiting_since_;
  std::optional<std::chrono::steady_clock::time_point> admitted_at_;
  bool was_refused_ = false;
};

}  // namespace pampero::live
