#pragma once

#include <deque>
#include <string>
#include <vector>

#include "store/transaction.h"

namespace pampero::ingest_service {

/// The rows or runs that have been read and not yet announced.
class Backlog {
 public:
  struct Item {
    Time stamp;
    Time due;
    std::string payload;
    /// What tells whether it has changed, if that is not all of the payload.
    std::string content;
  };

  /// What is announced is marked in `marks_series`, for `keep_history`.
  Backlog(std::string marks_series, Duration keep_history)
      : marks_series_(std::move(marks_series)), keep_history_(keep_history) {}

  /// Takes those of the items, which are in order, that are new or changed. They speak only of the
  /// time after `since`, and what waits from before stays.
  void replace(std::deque<Item> items, store::Transaction& marks, Time now,
               Time since = kDistantPast);

  struct Due {
    std::vector<Item> items;
    /// Nothing had been announced before, so they are history rather than news.
    bool first = false;
  };
  [[nodiscard]] Due take_due(store::Transaction& marks, Time now);

 private:
  std::string marks_series_;
  Duration keep_history_;
  std::deque<Item> waiting_;
  bool first_ = false;
};

}  // namespace pampero::ingest_service
