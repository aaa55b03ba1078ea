#include "live/bookmarks.h"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "live/generation.h"

namespace pampero::live {
namespace {

constexpr int kBookmarkFormat = 1;
/// What an emptied store has done again is no older: the last scans, and each site's newest inputs.
constexpr std::chrono::days kRedoneWhenEmptied{2};
/// The clocks of two machines differ.
constexpr std::chrono::hours kClockMargin{1};

struct Bookmark {
  std::int64_t offset = 0;  ///< Of the next message.
  Time written;
};

Time wall_time() { return std::chrono::floor<Duration>(std::chrono::system_clock::now()); }

store::Blob to_blob(const Bookmark& mark) {
  return store::Blob(
      fmt::format("{} {} {}", kBookmarkFormat, mark.offset, to_seconds(mark.written)));
}

std::optional<Bookmark> to_bookmark(const std::optional<store::Blob>& blob) {
  if (!blob) return std::nullopt;
  int format = 0;
  std::int64_t offset = 0;
  std::int64_t seconds = 0;
  std::istringstream(std::string(blob->bytes())) >> format >> offset >> seconds;
  if (format == kBookmarkFormat) return Bookmark{offset, from_seconds(seconds)};
  throw InputError(fmt::format(
      "the places in the topics have format {}, and this release reads {}; upgrade Pampero", format,
      kBookmarkFormat));
}

}  // namespace

std::string Bookmarks::key_of(const std::string& partition) const {
  return store::key({"live", "place", group_, partition});
}

void Bookmarks::resume(std::vector<bus::Place>& places, Time now, const OnGap& on_gap) {
  seen_.clear();
  if (places.empty()) return;
  const bool expects_marks = began_with_bookmarks(store_generation(*store_, now));
  std::vector<std::string> keys;
  keys.reserve(places.size());
  for (const auto& place : places) keys.push_back(key_of(place.partition));
  const auto blobs = store_->get_many(keys);

  store::Transaction transaction(*store_);
  std::map<std::string, std::int64_t> seen;
  Time gap = kDistantFuture;
  for (std::size_t i = 0; i < places.size(); ++i) {
    std::int64_t& offset = places[i].offset;
    auto mark = to_bookmark(blobs[i]);
    if (mark && mark->offset < offset) {
      gap = std::min(gap, mark->written);
      offset = mark->offset;
    } else if (!mark && offset > 0 && expects_marks) {
      gap = std::min<Time>(gap, wall_time() - kRedoneWhenEmptied);
      if (recalls_) offset = 0;
      transaction.put(keys[i], to_blob(*(mark = {offset, gap})));
    } else if (!mark || (offset == 0 && mark->offset > 0)) {
      // The group is new to the store, or the store's place is in a log that has been lost.
      transaction.put(keys[i], to_blob(*(mark = {offset, wall_time()})));
    }
    seen[keys[i]] = mark->offset;
  }
  if (gap != kDistantFuture) {
    spdlog::warn("the store lacks what {} has handled since {}; recovering from the topics", group_,
                 format_time(gap));
    if (on_gap) on_gap(gap - kClockMargin);
  }
  transaction.commit(now);
  seen_ = std::move(seen);
}

bool Bookmarks::hold() {
  std::vector<std::string> keys;
  keys.reserve(seen_.size());
  for (const auto& [key, offset] : seen_) keys.push_back(key);
  const auto blobs = store_->get_many(keys);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const auto mark = to_bookmark(blobs[i]);
    if (!mark || mark->offset < std::exchange(seen_[keys[i]], mark->offset)) return false;
  }
  return true;
}

void Bookmarks::commit(store::Staging& staging, std::span<const bus::Place> places, Time now) {
  std::map<std::string, std::int64_t> next;
  for (const auto& place : places) next[key_of(place.partition)] = place.offset + 1;
  std::erase_if(next, [&](const auto& mark) { return mark.second <= seen_.at(mark.first); });
  store::Transaction transaction(staging);
  for (const auto& [key, offset] : next) transaction.put(key, to_blob({offset, wall_time()}));
  transaction.commit(now);
  staging.flush(now);
  for (const auto& [key, offset] : next) seen_[key] = offset;
}

}  // namespace pampero::live
