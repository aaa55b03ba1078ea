#include "archive/arrivals.h"

#include <fmt/core.h>

#include <random>

#include "service/codec.h"

namespace pampero::archive {
namespace {

constexpr auto kHeadKey = "feed/head";
/// Apart from the head, which another replica may be writing.
constexpr auto kForkKey = "feed/fork";

std::string new_generation() {
  std::random_device chance;
  return fmt::format("{:08x}{:08x}", chance(), chance());
}

v1::FeedHead head_in(const std::optional<store::Blob>& blob) {
  return service::decode<v1::FeedHead>(blob ? blob->bytes() : "");
}

}  // namespace

ArrivalsHead arrivals_head(store::Store& store) {
  const auto blobs = store.get_many({kHeadKey, kForkKey});
  const v1::FeedHead head = head_in(blobs[0]);
  const v1::FeedHead fork = head_in(blobs[1]);
  return {(blobs[1] ? fork : head).generation(), head.last(), fork.last()};
}

std::string arrival_key(std::int64_t number) { return fmt::format("feed/{}", number); }

v1::FeedEntry arrival_of(const v1::Forecast& forecast) {
  v1::FeedEntry entry;
  entry.set_site(forecast.site());
  entry.set_variable(forecast.variable());
  *entry.mutable_issue_time() = forecast.issue_time();
  *entry.mutable_created_time() = forecast.created_time();
  return entry;
}

void list_arrivals(store::Transaction& store, std::span<const v1::FeedEntry> arrivals) {
  if (arrivals.empty()) return;
  v1::FeedHead head = head_in(store.get(kHeadKey));
  if (head.last() == 0) head.set_generation(new_generation());
  for (const v1::FeedEntry& arrival : arrivals) {
    head.set_last(head.last() + 1);
    store.claim(arrival_key(head.last()), store::Blob(arrival.SerializeAsString()), kArrivalsKept);
  }
  service::save(store, kHeadKey, head);
}

void fork_arrivals(store::Store& store, Time now) {
  const ArrivalsHead head = arrivals_head(store);
  // A reader may not have heard of the fork before this one yet.
  const bool earlier_counts = store.get(kForkKey) && store.get(arrival_key(head.shared + 1));
  v1::FeedHead fork;
  fork.set_generation(new_generation());
  fork.set_last(earlier_counts ? head.shared : head.last);
  store::Transaction transaction(store);
  service::save(transaction, kForkKey, fork);
  transaction.commit(now);
}

}  // namespace pampero::archive
