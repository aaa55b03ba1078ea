#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "live/ports.h"
#include "store/transaction.h"

namespace pampero::ingest_service {

/// News from the outside world, on its way in. `send` records it, publishes it, and only then
/// marks it as sent. After a crash it is therefore sent again, under the same ids, as it is by a
/// second replica; the services take both for repeats.
class Announcement {
 public:
  /// `generation` is the store's: what is sent to refill an emptied store is no repeat.
  Announcement(const live::Ports& ports, std::string generation)
      : ports_(ports),
        generation_(std::move(generation)),
        history_(ports.store),
        marks_(ports.store) {}

  [[nodiscard]] store::Transaction& history() { return history_; }
  [[nodiscard]] store::Transaction& marks() { return marks_; }

  /// `edition` tells apart two announcements of the same contents.
  void publish(std::string topic, std::string key, std::string payload,
               std::string_view edition = {});

  /// Takes the first step early, to free the memory.
  void record() { history_.commit(ports_.clock.now()); }

  /// It is empty afterwards.
  void send();

 private:
  live::Ports ports_;
  std::string generation_;
  store::Transaction history_;
  std::vector<bus::Message> messages_;
  store::Transaction marks_;
};

}  // namespace pampero::ingest_service
