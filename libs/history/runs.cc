#include "history/runs.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/error.h"
#include "core/random.h"
#include "history/arrival.h"
#include "history/history.h"
#include "service/codec.h"

namespace pampero::history {
namespace {

constexpr Duration kDay = std::chrono::days{1};

std::string runs_series(const config::Site& site, const std::string& model) {
  return model.empty() ? store::key({"weather", site.id}) : store::key({"weather", site.id, model});
}

std::string models_series(const config::Site& site) {
  return store::key({"weather-models", site.id});
}

Time due_time(const config::Site& site, const v1::WeatherRun& run) {
  if (run.has_known_time()) return service::from_proto(run.known_time());
  return service::from_proto(run.issue_time()) + (site.weather ? site.weather->delay : Duration{0});
}

StoredRun restore_run(const config::Site& site, const store::Entry& entry) {
  auto message = service::decode<v1::WeatherRun>(entry.value);
  const Time known = due_time(site, message);
  return {std::move(message), entry.time, known, stable_hash(entry.value)};
}

Table merge_pieces(const Table& old, const Table& piece) {
  Table whole;
  std::ranges::set_union(old.time, piece.time, std::back_inserter(whole.time));
  whole.issue_time.assign(whole.size(), piece.issue_time.front());
  for (const Table* part : {&old, &piece}) {
    for (const auto& [name, values] : part->columns) {
      auto& column = whole.columns.try_emplace(name, whole.size(), kMissing).first->second;
      for (std::size_t row = 0; row < values.size(); ++row) {
        const auto place =
            std::ranges::lower_bound(whole.time, part->time[row]) - whole.time.begin();
        if (!is_missing(values[row])) column[place] = values[row];
      }
    }
  }
  return whole;
}

Duration interval_before(const store::Transaction& store, const config::Site& site,
                         RunsInUse& runs) {
  constexpr std::size_t kGaps = 5;
  Time later = runs.newest.issue_time;
  std::vector<Duration> gaps;
  for (const auto& entry :
       store.range(runs_series(site, runs.model()),
                   {.to = later - Duration{1}, .limit = kGaps, .newest_first = true})) {
    if (gaps.empty()) runs.before = restore_run(site, entry);
    gaps.push_back(std::exchange(later, entry.time) - entry.time);
  }
  std::ranges::sort(gaps);
  return site.wind.weather_interval.value_or(gaps.empty() ? kDay : gaps[(gaps.size() - 1) / 2]);
}

std::optional<Time> missed_run(const config::Site& site, const RunsInUse& runs,
                               const Moment& moment, bool is_alone) {
  // The sun's day-old run is nearly as good as a new one, so with no other it is no fallback.
  constexpr Duration kPatienceForSun = std::chrono::hours{26};
  const Time newest = runs.newest.issue_time;
  const Time due = moment.known_time - site.weather->delay;
  if (site.kind != config::SiteKind::kWind && is_alone && due - newest <= kPatienceForSun) {
    return std::nullopt;
  }
  const auto count =
      (std::min(due - site.wind.weather_grace, moment.issue_time) - newest) / runs.interval;
  return count > 0 ? std::optional(newest + count * runs.interval) : std::nullopt;
}

std::optional<StoredRun> newest_of_any(const store::Transaction& store, const config::Site& site,
                                       Time until, Time known) {
  std::optional<StoredRun> newest;
  for (const auto& model : weather_models(store, site)) {
    auto run = newest_run(store, site, model, until, known);
    if (run && (!newest || run->issue_time > newest->issue_time)) newest = std::move(run);
  }
  return newest;
}

}  // namespace

Table StoredRun::table() const { return to_table(message); }

void record_weather(store::Transaction& store, const config::Site& site, const v1::WeatherRun& run,
                    Time now) {
  constexpr std::size_t kLongestName = 100;
  if (run.model().size() > kLongestName) {
    throw InputError(fmt::format("weather run of \"{}\": a model's name has at most {} bytes",
                                 site.id, kLongestName));
  }
  Table table = to_table(checked_on_arrival(site, run));
  if (table.empty()) return;
  const Time issue_time = table.issue_time.front();
  const std::string series = runs_series(site, run.model());
  Time known = std::min(due_time(site, run), std::max(now, issue_time));
  const auto old = store.at(series, issue_time);
  if (old) {
    const StoredRun stored = restore_run(site, {issue_time, *old});
    table = merge_pieces(stored.table(), table);
    known = stored.known_time;
  }
  v1::WeatherRun whole = std::move(to_weather_runs(site.id, table).front());
  whole.set_model(run.model());
  *whole.mutable_known_time() = service::to_proto(known);
  std::string bytes = whole.SerializeAsString();
  if (bytes == old) return;
  store.append(series, issue_time, std::move(bytes));
  // Each name has a place of its own, so that two writers cannot lose each other's.
  if (!run.model().empty()) {
    store.append(models_series(site), from_seconds(stable_hash(run.model()) >> 32), run.model());
  }
}

std::vector<std::string> weather_models(const store::Transaction& store, const config::Site& site) {
  std::vector<std::string> models{""};
  for (auto& entry : store.range(models_series(site), {})) models.push_back(std::move(entry.value));
  std::ranges::sort(models);
  return models;
}

std::vector<StoredRun> read_runs(const store::Transaction& store, const config::Site& site,
                                 const std::string& model, Time from, Time to, Time known) {
  std::vector<StoredRun> runs;
  for (const auto& entry : store.range(runs_series(site, model), {.from = from, .to = to})) {
    StoredRun run = restore_run(site, entry);
    if (run.known_time <= known) runs.push_back(std::move(run));
  }
  return runs;
}

std::optional<StoredRun> newest_run(const store::Transaction& store, const config::Site& site,
                                    const std::string& model, Time until, Time known) {
  while (const auto entry = store.latest(runs_series(site, model), until)) {
    StoredRun run = restore_run(site, *entry);
    if (run.known_time <= known) return run;
    until = entry->time - Duration{1};
  }
  return std::nullopt;
}

std::vector<Table> read_weather(const store::Transaction& store, const config::Site& site,
                                Time from, Time to, Time known) {
  std::vector<Table> tables;
  const auto newest = newest_of_any(store, site, to, known);
  if (!newest) return tables;
  for (const StoredRun& run : read_runs(store, site, newest->message.model(), from, to, known)) {
    tables.push_back(run.table());
  }
  return tables;
}

std::optional<Table> latest_weather(const store::Transaction& store, const config::Site& site,
                                    Time until, Time known) {
  return newest_of_any(store, site, until, known).transform(&StoredRun::table);
}

std::string RunsInUse::describe_missed() const {
  return fmt::format("the {}weather run of {} has not come", model().empty() ? "" : model() + ' ',
                     format_time(missed.value_or(newest.issue_time + interval)));
}

std::vector<RunsInUse> runs_in_use(const store::Transaction& store, const config::Site& site,
                                   const Moment& moment) {
  std::vector<RunsInUse> all;
  if (!site.weather) return all;
  for (const auto& model : weather_models(store, site)) {
    auto newest = newest_run(store, site, model, moment.issue_time, moment.known_time);
    if (newest) all.push_back({*std::move(newest)});
  }
  std::ranges::stable_sort(all, std::greater{},
                           [](const RunsInUse& runs) { return runs.newest.issue_time; });
  while (all.size() > 1 &&
         all.front().newest.issue_time - all.back().newest.issue_time > 7 * kDay) {
    all.pop_back();
  }
  for (RunsInUse& runs : all) {
    runs.interval = interval_before(store, site, runs);
    runs.missed = missed_run(site, runs, moment, all.size() == 1);
    if (!site.measurements) continue;
    runs.yesterday =
        newest_run(store, site, runs.model(), moment.issue_time - kDay, moment.known_time);
  }
  return all;
}

void drop_runs_before(store::Transaction& store, const config::Site& site, Time time) {
  for (const auto& model : weather_models(store, site)) {
    store.drop_before(runs_series(site, model), time);
  }
}

}  // namespace pampero::history
