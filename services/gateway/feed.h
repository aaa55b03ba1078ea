#pragma once

#include <chrono>
#include <functional>
#include <mutex>
#include <string>
#include <vector>

#include "pampero/v1/gateway_store.pb.h"
#include "store/transaction.h"

namespace pampero::gateway_service {

/// The new forecasts of all sites, numbered in order of arrival. The list is in the store, and a
/// reader holds nothing but its place in it. So a slow reader delays no other, and any reader can
/// resume on any replica. It may be used from any thread.
class Feed {
 public:
  /// How long an item stays on the list.
  static constexpr std::chrono::hours kMemory{24};

  /// A place on the list.
  struct Cursor {
    std::string generation;
    std::int64_t next = 1;

    [[nodiscard]] std::string token() const;
    /// Throws InputError for text that `token` did not make.
    [[nodiscard]] static Cursor from_token(const std::string& token);
  };
  struct Item {
    v1::Forecast forecast;
    Cursor after;
  };
  using Filter = std::function<bool(const std::string& site, v1::Variable variable)>;

  /// Lists a forecast that the same transaction adds to the archive.
  static void append(store::Transaction& store, const v1::Forecast& forecast);

  explicit Feed(store::Store& store) : store_(&store) {}

  /// The place after the newest item.
  [[nodiscard]] Cursor end();

  /// Moves the cursor past some items, and returns those that are wanted. If there are none to
  /// pass, it first sleeps for a twentieth of a second. Throws Refusal when the cursor's items have
  /// expired. A cursor from before the store was emptied starts at the head of the refilled list.
  [[nodiscard]] std::vector<Item> read(Cursor& cursor, const Filter& wanted);

 private:
  [[nodiscard]] v1::FeedHead recent_head();

  store::Store* store_;
  std::mutex mutex_;
  v1::FeedHead head_;
  std::chrono::steady_clock::time_point head_expires_;
};

}  // namespace pampero::gateway_service
