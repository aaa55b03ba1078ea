#pragma once

#include <deque>
#include <string>

#include "config/config.h"
#include "services/ingest/watch/announcement.h"

namespace pampero::ingest_service {

/// Follows one site's tables, and announces the rows and weather runs that are new or changed,
/// each once its time has come. What has been announced is marked in the store. If an announcement
/// is not sent, the watch must be made anew.
class TableWatch {
 public:
  /// In a replay, a row also waits for its source's `delay`.
  TableWatch(const config::Site& site, Duration keep_history, bool replay)
      : site_(&site), keep_history_(keep_history), replay_(replay) {}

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
  struct Backlog {
    const char* name;
    std::deque<Item> items;
    /// Nothing of this kind has been announced yet, so what is due is history rather than news.
    bool first = false;
  };

  [[nodiscard]] std::string marks_series(const Backlog& backlog) const;
  void keep_unmarked(Backlog& backlog, std::deque<Item> items, store::Transaction& marks, Time now);
  [[nodiscard]] std::vector<Item> take_due(Backlog& backlog, store::Transaction& marks,
                                           const config::TableSource& source, Time now);
  void release_measurements(Announcement& announcement, Time now);
  void release_weather(Announcement& announcement, Time now);

  const config::Site* site_;
  Duration keep_history_;
  bool replay_;
  /// Of the files as they were last read.
  std::optional<std::string> edition_;
  std::string last_seen_;
  int looks_waited_ = 0;
  Backlog measurements_{"measurements"};
  Backlog weather_{"weather"};
};

}  // namespace pampero::ingest_service
