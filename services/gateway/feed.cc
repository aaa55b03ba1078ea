#include "services/gateway/feed.h"

#include <absl/strings/numbers.h>
#include <fmt/core.h>

#include <thread>

#include "core/error.h"
#include "live/digest.h"
#include "service/codec.h"
#include "services/gateway/archive.h"
#include "services/gateway/refusal.h"

namespace pampero::gateway_service {
namespace {

constexpr auto kHeadKey = "feed/head";
constexpr std::chrono::milliseconds kLookEvery{50};
constexpr std::int64_t kMostInOneRead = 256;

std::string item_key(std::int64_t number) { return fmt::format("feed/{}", number); }

v1::FeedHead load_head(const store::Transaction& store) {
  return service::load<v1::FeedHead>(store, kHeadKey).value_or(v1::FeedHead());
}

}  // namespace

std::string Feed::Cursor::token() const { return fmt::format("{}-{}", next, generation); }

Feed::Cursor Feed::Cursor::from_token(const std::string& token) {
  const auto dash = token.find('-');
  Cursor cursor{.generation = token.substr(dash + 1)};
  if (dash == std::string::npos || !absl::SimpleAtoi(token.substr(0, dash), &cursor.next) ||
      cursor.next < 1 || cursor.next > std::int64_t{1} << 60) {
    throw InputError("resume_token: pass one that a stream has sent, unchanged, or none");
  }
  return cursor;
}

void Feed::append(store::Transaction& store, const v1::Forecast& forecast) {
  auto head = load_head(store);
  if (head.last() == 0) head.set_generation(live::random_name());
  head.set_last(head.last() + 1);
  v1::FeedEntry entry;
  entry.set_site(forecast.site());
  entry.set_variable(forecast.variable());
  *entry.mutable_issue_time() = forecast.issue_time();
  *entry.mutable_created_time() = forecast.created_time();
  // Of two replicas that take the same number, one is refused and tries again.
  store.claim(item_key(head.last()), store::Blob(entry.SerializeAsString()), kMemory);
  service::save(store, kHeadKey, head);
}

Feed::Cursor Feed::end() {
  const std::scoped_lock lock(mutex_);
  head_ = load_head(store::Transaction(*store_));
  return {head_.generation(), head_.last() + 1};
}

v1::FeedHead Feed::recent_head() {
  const std::scoped_lock lock(mutex_);
  if (const auto now = std::chrono::steady_clock::now(); now >= head_expires_) {
    head_ = load_head(store::Transaction(*store_));
    head_expires_ = now + kLookEvery;
  }
  return head_;
}

std::vector<Feed::Item> Feed::read(Cursor& cursor, const Filter& wanted) {
  const auto head = recent_head();
  Cursor place = head.generation() == cursor.generation ? cursor : Cursor{head.generation()};
  if (place.next > head.last()) {
    std::this_thread::sleep_for(kLookEvery);
    return {};
  }
  std::vector<std::string> keys;
  for (auto n = place.next; n <= head.last() && std::ssize(keys) < kMostInOneRead; ++n) {
    keys.push_back(item_key(n));
  }
  store::Transaction store(*store_);
  std::vector<Item> items;
  for (const auto& blob : store_->get_many(keys)) {
    if (!blob) {
      if (end().generation != place.generation) return {};  // Emptied just now.
      throw Refusal(Refusal::Reason::kExpired,
                    "the stream can only resume within 24 hours; start a new one, and then get "
                    "the latest forecasts");
    }
    ++place.next;
    const auto entry = service::decode<v1::FeedEntry>(blob->bytes());
    if (!wanted(entry.site(), entry.variable())) continue;
    auto forecast = Archive(store, entry.site(), entry.variable())
                        .version(service::from_proto(entry.issue_time()),
                                 service::from_proto(entry.created_time()));
    if (forecast) items.push_back({*std::move(forecast), place});
  }
  cursor = std::move(place);
  return items;
}

}  // namespace pampero::gateway_service
