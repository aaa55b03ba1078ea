#include "services/ingest/watch/backlog.h"

#include <algorithm>
#include <utility>

#include "live/digest.h"

namespace pampero::ingest_service {
namespace {

std::string mark_of(const Backlog::Item& item) {
  return live::sha256(item.content.empty() ? item.payload : item.content).substr(0, 16);
}

}  // namespace

void Backlog::replace(std::deque<Item> items, store::Transaction& marks, Time now, Time since) {
  while (!waiting_.empty() && waiting_.back().stamp > since) waiting_.pop_back();
  if (items.empty()) return;
  const Time oldest = std::min(now, items.back().stamp) - keep_history_;
  const auto marked = marks.range(marks_series_, {.from = std::max(oldest, items.front().stamp)});
  first_ = !marks.latest(marks_series_);
  marks.drop_before(marks_series_, oldest);
  for (Item& item : items) {
    const auto mark = std::ranges::lower_bound(marked, item.stamp, {}, &store::Entry::time);
    if (item.stamp >= oldest &&
        (mark == marked.end() || *mark != store::Entry{item.stamp, mark_of(item)})) {
      waiting_.push_back(std::move(item));
    }
  }
}

Backlog::Due Backlog::take_due(store::Transaction& marks, Time now) {
  Due due;
  for (; !waiting_.empty() && waiting_.front().due <= now; waiting_.pop_front()) {
    const Item& item = due.items.emplace_back(std::move(waiting_.front()));
    marks.append(marks_series_, item.stamp, mark_of(item));
  }
  due.first = !due.items.empty() && std::exchange(first_, false);
  return due;
}

}  // namespace pampero::ingest_service
