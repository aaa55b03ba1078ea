#include "archive/postgres/postgres_archive.h"

#include <algorithm>

#include "archive/arrivals.h"
#include "archive/pixels.h"
#include "archive/postgres/forecasts.h"
#include "archive/postgres/move.h"
#include "archive/postgres/pool.h"
#include "archive/postgres/state.h"
#include "archive/store_archive.h"

namespace pampero::archive {
namespace {

using postgres::Connection;
using postgres::State;

class PostgresArchive final : public Archive {
 public:
  PostgresArchive(const PostgresOptions& options, std::unique_ptr<store::Store> pixels)
      : pool_(options), pixels_(std::move(pixels)) {}

  std::optional<store::Blob> get(const std::string& key) override {
    return holds_pixels(key) ? pixels_->get(key) : ask(&State::get, key);
  }

  std::vector<std::optional<store::Blob>> get_many(const std::vector<std::string>& keys) override {
    if (keys.empty() || std::ranges::any_of(keys, holds_pixels)) return Store::get_many(keys);
    return ask(&State::get_many, keys);
  }

  std::vector<store::Entry> range(const std::string& series, const store::Range& range) override {
    return ask(&State::range, series, range);
  }

  std::vector<std::string> series_names(const std::string& prefix) override {
    return ask(&State::series_names, prefix);
  }

  std::vector<store::ValueName> value_names(Time now) override {
    auto names = pixels_->value_names(now);
    std::erase_if(names, [](const auto& name) { return !holds_pixels(name.key); });
    std::ranges::move(ask(&State::value_names, now), std::back_inserter(names));
    return names;
  }

  /// The pixels go first. Should the rest fail, nothing names them, and they expire.
  void commit(const store::Batch& batch, Time now) override {
    store::Batch pixels;
    for (const auto& value : batch.values) {
      if (holds_pixels(value.first)) pixels.values.insert(value);
    }
    if (!pixels.empty()) pixels_->commit(pixels, now);
    pool_.lend([&](Connection& connection) {
      if (expired_until_.exchange(now) != now) State(connection).expire(now);
      State(connection).commit(batch, now);
    });
  }

  void add(std::vector<v1::Forecast> forecasts, Time now) override {
    if (forecasts.empty()) return;
    pool_.lend([&](Connection& connection) {
      State state(connection);
      store::Transaction transaction(state);
      list_arrivals(transaction, postgres::begin_adding(connection, forecasts));
      transaction.commit(now);
      connection.script("COMMIT");
    });
  }

  std::vector<Editions> runs(const Subject& subject, const store::Range& range) override {
    std::vector<Editions> found;
    pool_.lend([&](Connection& connection) { found = read_runs(connection, subject, range); });
    return found;
  }

  std::vector<v1::Forecast> at_lead(const Subject& subject, const LeadQuery& query) override {
    std::vector<v1::Forecast> found;
    pool_.lend([&](Connection& connection) { found = read_at_lead(connection, subject, query); });
    return found;
  }

  void trim(Duration keep, Time now) override {
    pool_.lend([&](Connection& connection) { drop_runs_before(connection, now - keep); });
  }

  void move_in(Time now, const std::function<void()>& on_progress) override {
    pool_.lend([&](Connection& connection) { move_store(*pixels_, connection, now, on_progress); });
  }

  void check() override {
    static_cast<void>(pixels_->get(kMovedKey));
    pool_.lend([&](Connection& connection) { check_moved(*pixels_, connection); });
  }

 private:
  template <typename Answer, typename... Parameters>
  Answer ask(Answer (State::*question)(Parameters...), const auto&... arguments) {
    Answer answer;
    pool_.lend(
        [&](Connection& connection) { answer = (State(connection).*question)(arguments...); });
    return answer;
  }

  postgres::Pool pool_;
  std::unique_ptr<store::Store> pixels_;
  std::atomic<Time> expired_until_ = kDistantPast;
};

}  // namespace

std::unique_ptr<Archive> open_postgres(const PostgresOptions& options,
                                       std::unique_ptr<store::Store> pixels) {
  return std::make_unique<PostgresArchive>(options, std::move(pixels));
}

}  // namespace pampero::archive
