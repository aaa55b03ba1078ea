#include "services/ingest/watch/table_watch.h"

#include <algorithm>
#include <span>
#include <utility>

#include "live/digest.h"
#include "runtime/codec.h"
#include "runtime/history.h"
#include "runtime/topics.h"
#include "services/ingest/tables.h"

namespace pampero::ingest_service {
namespace {

constexpr int kMostLooksWaited = 3;
constexpr std::size_t kMostRowsInMessage = 5000;
/// A message starts one run. So many of the newest rows go alone, so that a short outage, or a fast
/// replay, skips none.
constexpr std::size_t kRowsSentAlone = 24;

std::string edition_of(const config::Site& site) {
  std::string edition;
  for (const auto* source : {&site.measurements, &site.weather, &site.clear_sky}) {
    if (*source) edition += std::to_string(fingerprint(**source)) + ' ';
  }
  return edition;
}

std::string mark_of(const std::string& payload) { return live::sha256(payload).substr(0, 16); }

/// Protobuf merges messages that follow one another.
v1::Measurements joined(const auto& items) {
  std::string bytes;
  for (const auto& item : items) bytes += item.payload;
  return runtime::decode<v1::Measurements>(bytes);
}

}  // namespace

std::string TableWatch::marks_series(const Backlog& backlog) const {
  return store::key({"ingest", "announced", backlog.name, site_->id});
}

bool TableWatch::look(Announcement& announcement, Time now) {
  const std::string edition = edition_of(*site_);
  if (edition == edition_) return false;
  // A file that is being written waits until it is still; but one that never is, is read anyway.
  const bool is_still = std::exchange(last_seen_, edition) == edition;
  if (edition_ && !is_still && ++looks_waited_ <= kMostLooksWaited) return false;
  looks_waited_ = 0;
  edition_ = edition;
  const SiteTables tables = read_site_tables(*site_);

  runtime::record_clear_sky(announcement.history(), *site_, tables.clear_sky);
  auto all_rows = runtime::to_measurements(site_->id, tables.measurements);
  auto rows = std::move(*all_rows.mutable_rows());
  all_rows.clear_rows();
  std::deque<Item> items;
  for (auto& row : rows) {
    auto one_row = all_rows;
    const Time stamp = runtime::from_proto(row.time());
    *one_row.add_rows() = std::move(row);
    items.push_back({stamp, one_row.SerializeAsString()});
  }
  keep_unmarked(measurements_, std::exchange(items, {}), announcement.marks(), now);
  for (const auto& run : runtime::to_weather_runs(site_->id, tables.weather)) {
    items.push_back({runtime::from_proto(run.issue_time()), run.SerializeAsString()});
  }
  keep_unmarked(weather_, std::move(items), announcement.marks(), now);
  return true;
}

void TableWatch::keep_unmarked(Backlog& backlog, std::deque<Item> items, store::Transaction& marks,
                               Time now) {
  if (!items.empty()) {
    const auto series = marks_series(backlog);
    const Time oldest = std::min(now, items.back().stamp) - keep_history_;
    const auto marked = marks.range(series, {.from = std::max(oldest, items.front().stamp)});
    backlog.first = !marks.latest(series);
    marks.drop_before(series, oldest);
    std::erase_if(items, [&](const Item& item) {
      const auto mark = std::ranges::lower_bound(marked, item.stamp, {}, &store::Entry::time);
      return item.stamp < oldest ||
             (mark != marked.end() && *mark == store::Entry{item.stamp, mark_of(item.payload)});
    });
  }
  backlog.items = std::move(items);
}

std::vector<TableWatch::Item> TableWatch::take_due(Backlog& backlog, store::Transaction& marks,
                                                   const config::TableSource& source, Time now) {
  const Time newest = replay_ ? now - source.delay : now;
  std::vector<Item> due;
  auto& items = backlog.items;
  for (; !items.empty() && items.front().stamp <= newest; items.pop_front()) {
    marks.append(marks_series(backlog), items.front().stamp, mark_of(items.front().payload));
    due.push_back(std::move(items.front()));
  }
  return due;
}

void TableWatch::release(Announcement& announcement, Time now) {
  if (site_->measurements) release_measurements(announcement, now);
  if (site_->weather) release_weather(announcement, now);
}

void TableWatch::release_measurements(Announcement& announcement, Time now) {
  const auto due = take_due(measurements_, announcement.marks(), *site_->measurements, now);
  if (due.empty()) return;
  runtime::record_measurements(announcement.history(), *site_, joined(due));

  std::span<const Item> news = due;
  std::size_t alone = kRowsSentAlone;
  if (std::exchange(measurements_.first, false)) {
    const Time day_before = due.back().stamp - std::chrono::days{1};
    news = {std::ranges::upper_bound(due, day_before, {}, &Item::stamp), due.end()};
    alone = 0;
  }
  while (!news.empty()) {
    const auto count = news.size() <= alone ? 1 : std::min(news.size() - alone, kMostRowsInMessage);
    announcement.publish(topics::kMeasurements, site_->id,
                         joined(news.first(count)).SerializeAsString(), *edition_);
    news = news.subspan(count);
  }
}

void TableWatch::release_weather(Announcement& announcement, Time now) {
  const auto due = take_due(weather_, announcement.marks(), *site_->weather, now);
  if (due.empty()) return;
  const bool first = std::exchange(weather_.first, false);
  for (const Item& run : due) {
    runtime::record_weather(announcement.history(), runtime::decode<v1::WeatherRun>(run.payload));
    if (first && &run != &due.back()) continue;
    announcement.publish(topics::kWeather, site_->id, run.payload, *edition_);
  }
}

}  // namespace pampero::ingest_service
