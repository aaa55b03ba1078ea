#include "services/gateway/feed.h"

#include <absl/strings/numbers.h>
#include <fmt/core.h>

#include <thread>

#include "archive/runs.h"
#include "core/error.h"
#include "service/codec.h"
#include "services/gateway/refusal.h"

namespace pampero::gateway_service {
namespace {

constexpr std::chrono::milliseconds kLookEvery{50};
constexpr std::int64_t kMostInOneRead = 256;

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

Feed::Cursor Feed::end() {
  const std::scoped_lock lock(mutex_);
  head_ = archive::arrivals_head(*archive_);
  return {head_.generation, head_.last + 1};
}

archive::ArrivalsHead Feed::recent_head() {
  const std::scoped_lock lock(mutex_);
  if (const auto now = std::chrono::steady_clock::now(); now >= head_expires_) {
    head_ = archive::arrivals_head(*archive_);
    head_expires_ = now + kLookEvery;
  }
  return head_;
}

std::vector<Feed::Item> Feed::read(Cursor& cursor, const Filter& wanted) {
  const auto head = recent_head();
  Cursor place = cursor;
  if (head.generation != cursor.generation) {
    place = {head.generation, std::min(cursor.next, head.shared + 1)};
  }
  if (place.next > head.last) {
    std::this_thread::sleep_for(kLookEvery);
    return {};
  }
  std::vector<std::string> keys;
  for (auto n = place.next; n <= head.last && std::ssize(keys) < kMostInOneRead; ++n) {
    keys.push_back(archive::arrival_key(n));
  }
  std::vector<Item> items;
  for (const auto& blob : archive_->get_many(keys)) {
    if (!blob) {
      if (end().generation != place.generation) return {};  // Emptied just now.
      throw Refusal(Refusal::Reason::kExpired,
                    "the stream can only resume within 24 hours; start a new one, and then get "
                    "the latest forecasts");
    }
    ++place.next;
    const auto entry = service::decode<v1::FeedEntry>(blob->bytes());
    if (!wanted(entry.site(), entry.variable())) continue;
    auto forecast = archive::Runs(*archive_, {entry.site(), entry.variable()})
                        .edition(service::from_proto(entry.issue_time()),
                                 service::from_proto(entry.created_time()));
    if (forecast) items.push_back({*std::move(forecast), place});
  }
  cursor = std::move(place);
  return items;
}

}  // namespace pampero::gateway_service
