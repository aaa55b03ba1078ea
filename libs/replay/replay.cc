#include "replay/replay.h"

#include <algorithm>
#include <map>
#include <set>

#include "chain/agenda.h"
#include "history/availability.h"
#include "history/history.h"
#include "replay/progress.h"
#include "service/codec.h"
#include "service/topics.h"

namespace pampero::replay {
namespace {

/// Removes the arrivals known before `end` from the front of `arrivals`, and returns them.
std::span<const Arrival> take_before(std::span<const Arrival>& arrivals, Time end) {
  const std::size_t count =
      std::ranges::lower_bound(arrivals, end, {}, &Arrival::known) - arrivals.begin();
  return std::exchange(arrivals, arrivals.subspan(count)).first(count);
}

Time next_tick(std::span<const service::Ticked> subjects, Time from) {
  Time next = kDistantFuture;
  for (const auto& [id, step] : subjects) next = std::min(next, ceil_to(from, step));
  return next;
}

}  // namespace

Replay::Replay(const config::Config& config, const Inputs& inputs,
               std::vector<service::Service> services, Pipeline::Observer observer)
    : config_(config),
      inputs_(inputs),
      pipeline_(std::move(services), store_, std::move(observer)),
      unplayed_(inputs.arrivals),
      unrecorded_(inputs.arrivals) {
  store::Transaction history(store_);
  for (std::size_t i = 0; i < config.sites.size(); ++i) {
    const config::Site& site = config.sites[i];
    history::record_clear_sky(history, site, inputs.tables[i].clear_sky);
    if (site.availability)
      history::record_availability_table(history, site, inputs.availability[i]);
    history.commit(kDistantPast);
  }
}

void Replay::begin(Time time, std::span<const config::Site* const> sites) {
  store::Transaction marks(store_);
  for (const config::Site* site : sites) chain::note_beginning(marks, *site, time);
  marks.commit(time);
  if (config_.portfolios.empty()) return;
  // The first totals stand on forecasts from before that time.
  const std::set<const config::Site*> begun(sites.begin(), sites.end());
  auto earlier = newest_arrivals(inputs_, time - Duration{1});
  std::erase_if(earlier, [&](const Arrival& arrival) {
    return !begun.contains(&config_.sites[arrival.subject]);
  });
  play_again(earlier, time);
}

void Replay::play(const std::string& title, Time end, const Choice& choice, const Ticks& ticks) {
  std::vector<Arrival> chosen;
  std::ranges::copy_if(take_before(unplayed_, end), std::back_inserter(chosen), choice);
  Progress progress(title, chosen.size());

  std::span<const Arrival> left = chosen;
  Time tick_time = next_tick(ticks.subjects, ticks.from);
  while (true) {
    const Time now = std::min(tick_time, left.empty() ? kDistantFuture : left.front().known);
    if (now >= end) break;
    record_until(now);
    const auto arrived = take_before(left, now + Duration{1});
    for (const Arrival& arrival : arrived) publish(arrival);
    pipeline_.drain(now);
    if (now == tick_time) {
      for (const auto& [id, step] : ticks.subjects) {
        if (floor_to(now, step) == now) tick(id, now);
      }
      pipeline_.drain(now);
      tick_time = next_tick(ticks.subjects, now + Duration{1});
    }
    progress.advance(arrived.size());
  }
}

void Replay::learn(Time until, v1::FitReport& report) {
  std::set<std::string> regions_begun;
  const auto learned_from = [&](const Arrival& arrival) {
    if (arrival.kind != Arrival::Kind::kScan) {
      return regions_begun.contains(config_.sites[arrival.subject].region);
    }
    const config::Region& region = config_.regions[arrival.subject];
    if (arrival.stamp < until - region.history) return false;
    regions_begun.insert(region.id);
    return true;
  };
  play("earlier scans", until, learned_from);
  fit(until, report);
}

void Replay::fit(Time until, v1::FitReport& report) {
  record_until(until);
  pipeline_.fit(until, report);
}

void Replay::play_again(std::span<const Arrival> arrivals, Time now) {
  record_until(now);
  while (!arrivals.empty()) {
    const Time known = arrivals.front().known;
    for (const Arrival& arrival : take_before(arrivals, known + Duration{1})) publish(arrival);
    pipeline_.drain(known);
  }
}

void Replay::tick_all(Time now) {
  record_until(now);
  for (const auto& [id, step] : service::ticked_subjects(config_)) tick(id, floor_to(now, step));
  pipeline_.drain(now);
}

void Replay::record_until(Time now) {
  store::Transaction history(store_);
  std::map<std::size_t, std::pair<std::size_t, std::size_t>> rows_by_site;
  for (const Arrival& arrival : take_before(unrecorded_, now + Duration{1})) {
    if (arrival.kind == Arrival::Kind::kMeasurement) {
      rows_by_site.try_emplace(arrival.subject, arrival.begin, 0).first->second.second =
          arrival.end;
    } else if (arrival.kind == Arrival::Kind::kWeather) {
      history::record_weather(history, config_.sites[arrival.subject], weather_run(arrival), now);
    }
  }
  for (const auto& [index, rows] : rows_by_site) {
    const config::Site& site = config_.sites[index];
    const Table table = inputs_.tables[index].measurements.slice(rows.first, rows.second);
    history::record_measurements(history, site, history::to_measurements(site.id, table));
    history.commit(now);
  }
  history.commit(now);
}

v1::WeatherRun Replay::weather_run(const Arrival& arrival) const {
  return inputs_.weather[arrival.subject][arrival.begin];
}

void Replay::publish(const Arrival& arrival) {
  if (arrival.kind == Arrival::Kind::kScan) {
    const v1::ScanFile& scan = inputs_.scans[arrival.subject][arrival.begin];
    pipeline_.publish(topics::kScans, scan.region(), scan);
    return;
  }
  const std::string& site = config_.sites[arrival.subject].id;
  if (arrival.kind == Arrival::Kind::kWeather) {
    pipeline_.publish(topics::kWeather, site, weather_run(arrival));
    return;
  }
  const Table row = inputs_.tables[arrival.subject].measurements.slice(arrival.begin, arrival.end);
  pipeline_.publish(topics::kMeasurements, site, history::to_measurements(site, row));
}

void Replay::tick(const std::string& subject, Time time) {
  pipeline_.publish(topics::kTicks, subject, service::make_tick(subject, time));
}

}  // namespace pampero::replay
