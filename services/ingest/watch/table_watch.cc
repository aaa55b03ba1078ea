#include "services/ingest/watch/table_watch.h"

#include <algorithm>
#include <utility>

#include "live/digest.h"
#include "runtime/codec.h"
#include "runtime/history.h"
#include "runtime/topics.h"
#include "services/ingest/tables.h"

namespace pampero::ingest_service {
namespace {

using config::Site;

constexpr int kMostLooksWaited = 3;
constexpr std::size_t kMostRowsInMessage = 5000;
/// A message starts one run. So many of the newest rows go alone, so that a short outage, or a fast
/// replay, skips none.
constexpr std::size_t kRowsSentAlone = 24;

std::string mark_of(const std::string& payload) { return live::sha256(payload).substr(0, 16); }

/// Protobuf merges messages that follow one another.
v1::Measurements joined(const auto& items) {
  std::string bytes;
  for (const auto& item : items) bytes += item.payload;
  return runtime::decode<v1::Measurements>(bytes);
}

/// A fault in one of a site's tables must not hold back the others.
SiteTables read_one_table(const Site& site, TableWatch::Source source) {
  Site alone = site;
  alone.measurements = alone.weather = alone.clear_sky = std::nullopt;
  alone.*source = site.*source;
  return read_site_tables(alone);
}

}  // namespace

TableWatch::TableWatch(const Site& site, Source source, Duration keep_history, bool replay)
    : site_(&site),
      source_(source),
      keep_history_(keep_history),
      delay_(replay ? (site.*source)->delay : Duration{0}),
      marks_series_(store::key({"ingest", "announced",
                                source == &Site::weather ? "weather" : "measurements", site.id})) {}

bool TableWatch::has_changed() {
  const std::uint64_t state = fingerprint(*(site_->*source_));
  if (state == read_) return false;
  // A file that is being written waits until it is still; but one that never is, is read anyway.
  const bool is_still = std::exchange(seen_, state) == state;
  if (read_ && !is_still && ++looks_waited_ <= kMostLooksWaited) return false;
  looks_waited_ = 0;
  read_ = state;
  return true;
}

bool TableWatch::look(Announcement& announcement, Time now) {
  if (!has_changed()) return false;
  const SiteTables tables = read_one_table(*site_, source_);
  runtime::record_clear_sky(announcement.history(), *site_, tables.clear_sky);
  waiting_ = source_ == &Site::weather ? runs_of(tables.weather) : rows_of(tables.measurements);
  if (!waiting_.empty()) drop_announced(announcement.marks(), now);
  return true;
}

std::deque<TableWatch::Item> TableWatch::rows_of(const Table& measurements) const {
  std::deque<Item> rows;
  for (std::size_t i = 0; i < measurements.size(); ++i) {
    const auto row = runtime::to_measurements(site_->id, measurements.slice(i, i + 1));
    rows.push_back({measurements.time[i], row.SerializeAsString()});
  }
  return rows;
}

std::deque<TableWatch::Item> TableWatch::runs_of(const Table& weather) const {
  std::deque<Item> runs;
  for (const auto& run : runtime::to_weather_runs(site_->id, weather)) {
    runs.push_back({runtime::from_proto(run.issue_time()), run.SerializeAsString()});
  }
  return runs;
}

void TableWatch::drop_announced(store::Transaction& marks, Time now) {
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

void TableWatch::release(Announcement& announcement, Time now) {
  std::vector<Item> due;
  for (; !waiting_.empty() && waiting_.front().stamp + delay_ <= now; waiting_.pop_front()) {
    const Item& item = due.emplace_back(std::move(waiting_.front()));
    announcement.marks().append(marks_series_, item.stamp, mark_of(item.payload));
  }
  if (due.empty()) return;
  if (source_ == &Site::weather) {
    announce_runs(announcement, due);
  } else {
    announce_rows(announcement, due);
  }
  first_ = false;
}

void TableWatch::announce_rows(Announcement& announcement, std::span<const Item> rows) const {
  runtime::record_measurements(announcement.history(), *site_, joined(rows));
  if (first_) {
    const Time day_before = rows.back().stamp - std::chrono::days{1};
    rows = {std::ranges::upper_bound(rows, day_before, {}, &Item::stamp), rows.end()};
  }
  const std::size_t alone = first_ ? 0 : kRowsSentAlone;
  while (!rows.empty()) {
    const auto count = rows.size() <= alone ? 1 : std::min(rows.size() - alone, kMostRowsInMessage);
    announcement.publish(topics::kMeasurements, site_->id,
                         joined(rows.first(count)).SerializeAsString(), std::to_string(*read_));
    rows = rows.subspan(count);
  }
}

void TableWatch::announce_runs(Announcement& announcement, std::span<const Item> runs) const {
  for (const Item& run : runs) {
    runtime::record_weather(announcement.history(), runtime::decode<v1::WeatherRun>(run.payload));
  }
  for (const Item& run : first_ ? runs.last(1) : runs) {
    announcement.publish(topics::kWeather, site_->id, run.payload, std::to_string(*read_));
  }
}

}  // namespace pampero::ingest_service
