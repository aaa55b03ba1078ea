#include "archive/store_archive.h"

#include <algorithm>

#include "archive/arrivals.h"
#include "archive/lead_choice.h"
#include "archive/runs.h"
#include "service/codec.h"
#include "service/forecasts.h"
#include "store/staging.h"

namespace pampero::archive {
namespace {

/// Of one run. Beyond this, a new edition takes the place of the last.
constexpr int kMostEditions = 32;

std::string series_of(const Subject& subject) {
  return std::string(kRunsPrefix) +
         store::key({subject.site, service::variable_name(subject.variable)});
}

/// False if it was there already.
bool add_edition(store::Transaction& store, const v1::Forecast& forecast) {
  const std::string series = series_of({forecast.site(), forecast.variable()});
  const Time created_time = created_time_of(forecast);
  const auto before = store.at(series, issue_time_of(forecast));
  auto run = service::decode<v1::ArchivedRun>(before.value_or(""));
  auto& editions = *run.mutable_versions();

  auto place = std::ranges::lower_bound(editions, created_time, {}, created_time_of);
  if (place != editions.end() && created_time_of(*place) == created_time) {
    *place = forecast;
  } else if (editions.size() < kMostEditions) {
    const auto index = place - editions.begin();
    *editions.Add() = forecast;
    std::rotate(editions.pointer_begin() + index, editions.pointer_end() - 1,
                editions.pointer_end());
  } else if (place == editions.end()) {
    *editions.rbegin() = forecast;
  }
  auto after = run.SerializeAsString();
  if (after == before) return false;
  store.append(series, issue_time_of(forecast), std::move(after));
  return true;
}

class StoreArchive final : public Archive {
 public:
  explicit StoreArchive(std::unique_ptr<store::Store> store) : store_(std::move(store)) {}

  std::optional<store::Blob> get(const std::string& key) override { return store_->get(key); }
  std::vector<std::optional<store::Blob>> get_many(const std::vector<std::string>& keys) override {
    return store_->get_many(keys);
  }
  std::vector<store::Entry> range(const std::string& series, const store::Range& range) override {
    return store_->range(series, range);
  }
  std::vector<std::string> series_names(const std::string& prefix) override {
    return store_->series_names(prefix);
  }
  std::vector<store::ValueName> value_names(Time now) override { return store_->value_names(now); }
  void commit(const store::Batch& batch, Time now) override { store_->commit(batch, now); }

  void add(std::vector<v1::Forecast> forecasts, Time now) override {
    // The head is read first, so that whatever another writer adds from here on is a Conflict.
    store::Staging staging(*store_);
    static_cast<void>(arrivals_head(staging));
    store::Transaction transaction(staging);
    std::vector<v1::FeedEntry> arrivals;
    for (const v1::Forecast& forecast : forecasts) {
      if (add_edition(transaction, forecast)) arrivals.push_back(arrival_of(forecast));
    }
    list_arrivals(transaction, arrivals);
    transaction.commit(now);
    staging.flush(now);
  }

  std::vector<Editions> runs(const Subject& subject, const store::Range& range) override {
    return runs_in(series_of(subject), range);
  }

  std::vector<v1::Forecast> at_lead(const Subject& subject, const LeadQuery& query) override {
    LeadChoice choice(query);
    std::vector<v1::Forecast> chosen;
    for (v1::Forecast& run : Runs(*this, subject).issued(choice.range())) {
      google::protobuf::RepeatedPtrField<v1::Step> steps;
      steps.Swap(run.mutable_steps());
      for (v1::Step& step : steps) {
        if (choice.takes(issue_time_of(run), from_seconds(step.valid_time().seconds()))) {
          *run.add_steps() = std::move(step);
        }
      }
      if (!run.steps().empty()) chosen.push_back(std::move(run));
    }
    return chosen;
  }

  void trim(Duration keep, Time now) override {
    for (const auto& series : store_->series_names(std::string(kRunsPrefix))) {
      const auto newest = runs_in(series, {.limit = 1, .newest_first = true});
      if (newest.empty()) continue;
      // The runs' own clock, carried on: files of a past year are not thrown away at once, and a
      // full store, which gets no new runs, still comes to have room.
      const Time issued = issue_time_of(newest.front().back());
      const Time present = std::min(now, issued + (now - created_time_of(newest.front().back())));
      store::Transaction transaction(*store_);
      transaction.drop_before(series, std::min(present - keep, issued));
      transaction.commit(now);
    }
  }

  void check() override {
    if (!store_->get(kMovedKey)) return;
    throw InputError(
        "this installation's data have moved to PostgreSQL; set `postgres`, or PAMPERO_POSTGRES");
  }

 private:
  std::vector<Editions> runs_in(const std::string& series, const store::Range& range) {
    std::vector<Editions> runs;
    for (const auto& entry : store::Transaction(*store_).range(series, range)) {
      auto run = service::decode<v1::ArchivedRun>(entry.value);
      std::ranges::move(*run.mutable_versions(), std::back_inserter(runs.emplace_back()));
    }
    return runs;
  }

  std::unique_ptr<store::Store> store_;
};

}  // namespace

std::unique_ptr<Archive> archive_in(std::unique_ptr<store::Store> store) {
  return std::make_unique<StoreArchive>(std::move(store));
}

}  // namespace pampero::archive
