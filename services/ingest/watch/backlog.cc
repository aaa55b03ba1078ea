#include "services/ingest/watch/backlog.h"

#include <algorithm>
#include <utility>

#include "live/digest.h"

namespace pampero::ingest_service {
namespace {

std::string mark_of(const std::string& payload) { return live::sha256(payload).substr(0, 16); }

}  // namespace

void Backlog::replace(std::deque<Item> items, store::Transaction& marks, Time now) {
  waiting_ = std::move(items);
  if (waiting_.empty()) return;
  const Time oldest = std::min(now, waiting_.back().stamp) - keep_history_;
  const auto marked =
      marks.range(marks_series_, {.from = std::max(oldest, waiting_.front().stamp)});
  first_ = !marks.latest(marks_series_);
  marks.drop_before(marks_series_, oldest);
  std::erase_if(waiting_, [&](const Item& item) {
    const auto mark = std::ranges::lower_bound(marked, item.stamp, {}, &store::Entry::time);
    return item.stamp < oldest ||
           (mark != marked.end() && *mark == store::Entry{item.stamp, mark_of(item.payload)});
  });
}

Backlog::Due Backlog::take_due(store::Transaction& marks, Time now) {
  Due due;
  for (; !waiting_.empty() && waiting_.front().due <= now; waiting_.pop_front()) {
    const Item& item = due.items.emplace_back(std::move(waiting_.front()));
    marks.append(marks_series_, item.stamp, mark_of(item.payload));
  }
  due.first = !due.items.empty() && std::exchange(first_, false);
  return due;
}

}  // namespace pampero::ingest_service
