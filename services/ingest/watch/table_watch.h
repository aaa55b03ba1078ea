#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>

#include "config/config.h"
#include "core/table.h"
#include "services/ingest/watch/announcement.h"

namespace pampero::ingest_service {

/// Follows one of a site's tables, and announces the rows or weather runs that are new or changed,
/// each once its time has come. What has been announced is marked in the store. If an announcement
/// is not sent, the watch must be made anew.
class TableWatch {
 public:
  /// &Site::measurements, &Site::weather or &Site::clear_sky. The site must have it.
  using Source = std::optional<config::TableSource> config::Site::*;

  /// In a replay, a row also waits for its source's `delay`.
  TableWatch(const config::Site& site, Source source, Duration keep_history, bool replay);

  /// Reads the files if they have changed, and says whether it did. Throws InputError, once for
  /// each state of the files, if they cannot be read.
  bool look(Announcement& announcement, Time now);

  /// Announces what has been read and is due.
  void release(Announcement& announcement, Time now);

 private:
  /// A one-row Measurements, or a WeatherRun.
  struct Item {
    Time stamp;
    std::string payload;
  };

  [[nodiscard]] bool has_changed();
  [[nodiscard]] std::deque<Item> rows_of(const Table& measurements) const;
  [[nodiscard]] std::deque<Item> runs_of(const Table& weather) const;
  void drop_announced(store::Transaction& marks, Time now);
  void announce_rows(Announcement& announcement, std::span<const Item> rows) const;
  void announce_runs(Announcement& announcement, std::span<const Item> runs) const;

  const config::Site* site_;
  Source source_;
  Duration keep_history_;
  Duration delay_;
  std::string marks_series_;

  /// The fingerprint of the files when they were last read, and when they were last seen.
  std::optional<std::uint64_t> read_;
  std::uint64_t seen_ = 0;
  int looks_waited_ = 0;

  std::deque<Item> waiting_;
  /// Nothing has been announced yet, so what is due is history rather than news.
  bool first_ = false;
};

}  // namespace pampero::ingest_service
