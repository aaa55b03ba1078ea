#include "services/ingest/watch/table_watch.h"

#include <algorithm>
#include <span>

#include "history/history.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/ingest/watch/backlog.h"
#include "services/ingest/watch/file_change.h"
#include "sources/site_tables.h"

namespace pampero::ingest_service {
namespace {

using config::Site;

constexpr std::size_t kMostRowsInMessage = 5000;
/// A message starts one run. So many of the newest rows go alone, so that a short outage, or a fast
/// replay, skips none.
constexpr std::size_t kRowsSentAlone = 24;

/// Protobuf merges messages that follow one another.
v1::Measurements joined(std::span<const Backlog::Item> rows) {
  std::string bytes;
  for (const auto& row : rows) bytes += row.payload;
  return service::decode<v1::Measurements>(bytes);
}

class TableWatch final : public Watch {
 public:
  /// &Site::measurements or &Site::clear_sky. The site must have it.
  using Source = std::optional<config::TableSource> Site::*;

  TableWatch(const Site& site, Source source, Duration keep_history, bool replay)
      : site_(site),
        source_(source),
        delay_(replay ? (site.*source)->delay : Duration{0}),
        backlog_(store::key({"ingest", "announced", "measurements", site.id}), keep_history) {}

  bool look(Announcement& announcement, Time now) override {
    if (!change_.is_due(sources::fingerprint(*(site_.*source_)))) return false;
    if (source_ == &Site::clear_sky) {
      // A fault in one of a site's tables must not hold back the other.
      Site alone = site_;
      alone.measurements.reset();
      history::record_clear_sky(announcement.history(), site_,
                                sources::read_site_tables(alone).clear_sky);
      return true;
    }
    const auto [measurements, unchanged_until] = follower_.read();
    std::deque<Backlog::Item> rows;
    for (std::size_t i = 0; i < measurements.size(); ++i) {
      const auto row = history::to_measurements(site_.id, measurements.slice(i, i + 1));
      rows.push_back(
          {measurements.time[i], measurements.time[i] + delay_, row.SerializeAsString()});
    }
    backlog_.replace(std::move(rows), announcement.marks(), now, unchanged_until);
    return true;
  }

  void release(Announcement& announcement, Time now) override {
    const auto [due, first] = backlog_.take_due(announcement.marks(), now);
    if (due.empty()) return;
    std::span rows = due;
    history::record_measurements(announcement.history(), site_, joined(rows));
    if (first) {
      const Time day_before = rows.back().stamp - std::chrono::days{1};
      rows = {std::ranges::upper_bound(rows, day_before, {}, &Backlog::Item::stamp), rows.end()};
    }
    const std::size_t alone = first ? 0 : kRowsSentAlone;
    while (!rows.empty()) {
      const auto count =
          rows.size() <= alone ? 1 : std::min(rows.size() - alone, kMostRowsInMessage);
      announcement.publish(topics::kMeasurements, site_.id,
                           joined(rows.first(count)).SerializeAsString(),
                           std::to_string(change_.edition()));
      rows = rows.subspan(count);
    }
  }

 private:
  const Site& site_;
  Source source_;
  Duration delay_;
  FileChange change_;
  sources::MeasurementFollower follower_{site_};
  Backlog backlog_;
};

}  // namespace

std::vector<std::unique_ptr<Watch>> watch_tables(const config::Config& config, bool replay) {
  std::vector<std::unique_ptr<Watch>> watches;
  for (const Site& site : config.sites) {
    for (const auto source : {&Site::clear_sky, &Site::measurements}) {
      if (!(site.*source) || (site.*source)->path.empty()) continue;
      watches.push_back(
          std::make_unique<TableWatch>(site, source, config.serve.keep_history, replay));
    }
  }
  return watches;
}

}  // namespace pampero::ingest_service
