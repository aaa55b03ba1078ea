#include "archive/postgres/move.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "archive/pixels.h"
#include "archive/postgres/forecasts.h"
#include "archive/postgres/state.h"
#include "archive/store_archive.h"
#include "service/codec.h"

namespace pampero::archive::postgres {
namespace {

/// In PostgreSQL. It is absent until all has been copied.
constexpr auto kStageKey = "live/move";
constexpr std::string_view kCopied = "copied";
constexpr std::string_view kDone = "done";

/// Runs are large, and most other entries small.
constexpr std::size_t kRunsAtOnce = 64;
constexpr std::size_t kEntriesAtOnce = 2000;
constexpr std::size_t kValuesAtOnce = 200;

void note(store::Store& store, const std::string& key, std::string_view text, Time now) {
  store.commit({.values = {{key, {store::Blob(std::string(text))}}}}, now);
}

/// An emptied Redis has lost its mark, and a process without `postgres` would start afresh on it.
void mark_again(store::Store& source, Time now) {
  if (!source.get(kMovedKey) && source.series_names("").empty()) note(source, kMovedKey, "", now);
}

class Move {
 public:
  Move(store::Store& source, Connection& connection, Time now,
       const std::function<void()>& on_progress)
      : source_(source),
        connection_(connection),
        target_(connection),
        now_(now),
        on_progress_(on_progress),
        series_(source.series_names("")),
        values_(source.value_names(now)) {
    std::erase_if(values_,
                  [](const auto& name) { return holds_pixels(name.key) || name.key == kMovedKey; });
  }

  void copy() {
    if (!series_.empty()) {
      spdlog::info("moving {} series and {} values to PostgreSQL", series_.size(), values_.size());
    } else if (source_.get(kMovedKey)) {
      spdlog::warn(
          "postgres: this installation has used PostgreSQL, but this database holds nothing of "
          "it, and starts empty; check the setting, or restore a backup");
    }
    try {
      note(source_, kMovedKey, "", now_);  // So that a process without `postgres` stops.
    } catch (const Unavailable& error) {
      spdlog::warn("{}; moving all the same", error.what());  // A full Redis must be able to move.
    }
    for (const auto& series : series_) copy_series(series);
    for (std::size_t first = 0; first < values_.size(); first += kValuesAtOnce) {
      copy_values(values_from(first));
    }
    note(target_, kStageKey, kCopied, now_);
  }

  void clear_source() {
    store::Transaction removals(source_);
    for (const auto& series : series_) {
      removals.drop_before(series, kDistantFuture);
      on_progress_();
      removals.commit(now_);
    }
    for (std::size_t first = 0; first < values_.size(); first += kValuesAtOnce) {
      for (const auto& name : values_from(first)) removals.erase(name.key);
      on_progress_();
      removals.commit(now_);
    }
    note(source_, kMovedKey, "", now_);
    note(target_, kStageKey, kDone, now_);
    if (!series_.empty()) spdlog::info("the data have moved to PostgreSQL");
  }

 private:
  [[nodiscard]] std::span<const store::ValueName> values_from(std::size_t first) const {
    return std::span(values_).subspan(first, std::min(kValuesAtOnce, values_.size() - first));
  }

  void copy_series(const std::string& series) {
    const bool is_of_runs = series.starts_with(kRunsPrefix);
    store::Range page{.limit = is_of_runs ? kRunsAtOnce : kEntriesAtOnce};
    store::Transaction writes(target_);
    if (!is_of_runs) writes.drop_before(series, kDistantFuture);  // What an earlier try has left.
    for (bool has_more = true; has_more;) {
      on_progress_();
      auto entries = source_.range(series, page);
      if (entries.empty()) return;
      has_more = entries.size() == page.limit;
      page.from = entries.back().time + Duration{1};
      if (is_of_runs) {
        copy_runs(entries);
        continue;
      }
      for (auto& entry : entries) writes.append(series, entry.time, std::move(entry.value));
      writes.commit(now_);
    }
  }

  /// They are no new arrivals: the list of those is among the values.
  void copy_runs(std::span<const store::Entry> entries) {
    std::vector<v1::Forecast> forecasts;
    for (const auto& entry : entries) {
      auto run = service::decode<v1::ArchivedRun>(entry.value);
      std::ranges::move(*run.mutable_versions(), std::back_inserter(forecasts));
    }
    static_cast<void>(begin_adding(connection_, forecasts));
    connection_.script("COMMIT");
  }

  void copy_values(std::span<const store::ValueName> names) {
    on_progress_();
    std::vector<std::string> keys;
    for (const auto& name : names) keys.push_back(name.key);
    const auto blobs = source_.get_many(keys);
    store::Batch batch;
    for (std::size_t i = 0; i < names.size(); ++i) {
      batch.values[keys[i]] = {blobs[i], names[i].lifetime};
    }
    target_.commit(batch, now_);
  }

  store::Store& source_;
  Connection& connection_;
  State target_;
  Time now_;
  const std::function<void()>& on_progress_;
  std::vector<std::string> series_;
  std::vector<store::ValueName> values_;
};

std::string stage_of(Connection& connection) {
  const auto stage = State(connection).get(kStageKey);
  return std::string(stage ? stage->bytes() : "");
}

}  // namespace

void move_store(store::Store& source, Connection& connection, Time now,
                const std::function<void()>& on_progress) {
  if (stage_of(connection) == kDone) {
    mark_again(source, now);
    return;
  }
  // The lock ends with the session, and so does every write that relies on it.
  const Fields lock = Fields().integer(std::to_underlying(Lock::kMove));
  if (connection.run("SELECT WHERE pg_try_advisory_lock($1::bigint)", lock).size() == 0) {
    throw Unavailable("another process is setting up PostgreSQL, or moving the data there");
  }
  if (const std::string stage = stage_of(connection); stage != kDone) {
    Move move(source, connection, now, on_progress);
    if (stage != kCopied) move.copy();
    move.clear_source();
  }
  connection.run("SELECT pg_advisory_unlock($1::bigint)", lock);
}

void check_moved(store::Store& source, Connection& connection) {
  if (!stage_of(connection).empty() || source.series_names("").empty()) return;
  throw InputError(
      "postgres: this installation's data have not moved there yet; stop all services, and start "
      "`pampero serve` with the setting");
}

}  // namespace pampero::archive::postgres
