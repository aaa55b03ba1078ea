#pragma once

#include <chrono>
#include <span>

#include "pampero/v1/gateway_store.pb.h"
#include "store/transaction.h"

/// The new forecasts of all subjects, numbered from 1 in the order in which the archive took them.
namespace pampero::archive {

/// How long an arrival stays on the list.
inline constexpr std::chrono::hours kArrivalsKept{24};

/// How far the list has come.
struct ArrivalsHead {
  /// It changes whenever numbers are given out anew.
  std::string generation;
  std::int64_t last = 0;
  /// The numbers up to this one mean what they did in earlier generations.
  std::int64_t shared = 0;
};

[[nodiscard]] ArrivalsHead arrivals_head(store::Store& store);

/// The key of one v1::FeedEntry.
[[nodiscard]] std::string arrival_key(std::int64_t number);

[[nodiscard]] v1::FeedEntry arrival_of(const v1::Forecast& forecast);

/// Of two writers that take the same numbers, one gets Conflict.
void list_arrivals(store::Transaction& store, std::span<const v1::FeedEntry> arrivals);

/// Starts a generation, since the store has been put back to an earlier time.
void fork_arrivals(store::Store& store, Time now);

}  // namespace pampero::archive
