#include "services/verification/pairing.h"

#include <algorithm>
#include <array>

#include "history/history.h"
#include "service/codec.h"
#include "service/forecasts.h"

namespace pampero::verification_service {
namespace {

/// A forecast is stored in parts of this many steps, so that a new value needs only a little of
/// each forecast read back, and a new forecast only a few writes.
constexpr int kStepsInBlock = 8;
constexpr std::array kTruths{v1::TRUTH_MEASUREMENTS, v1::TRUTH_SATELLITE};

Time valid_time_of(const v1::Step& step) { return service::from_proto(step.valid_time()); }

Time block_of(const v1::WaitingForecasts& waiting, Time time) {
  return floor_to(time, Duration{waiting.block_seconds()});
}

Observation decode_observation(std::string_view bytes) {
  const auto paired = service::decode<v1::PairedValue>(bytes);
  return {paired.value(), paired.cos_zenith(), paired.clearness()};
}

std::string encode_observation(const Observation& observation) {
  v1::PairedValue paired;
  paired.set_value(observation.value);
  paired.set_cos_zenith(observation.cos_zenith);
  paired.set_clearness(observation.clearness);
  return paired.SerializeAsString();
}

/// The fields that scoring needs, without the steps.
v1::Forecast heading_of(const v1::Forecast& forecast) {
  v1::Forecast heading;
  heading.set_variable(forecast.variable());
  *heading.mutable_issue_time() = forecast.issue_time();
  *heading.mutable_quantile_levels() = forecast.quantile_levels();
  heading.set_reference_method(forecast.reference_method());
  heading.set_capacity_mw(forecast.capacity_mw());
  return heading;
}

void copy_scored_fields(const v1::Step& from, v1::Step& to) {
  *to.mutable_valid_time() = from.valid_time();
  to.set_mean(from.mean());
  if (from.has_lower()) to.set_lower(from.lower());
  if (from.has_upper()) to.set_upper(from.upper());
  if (from.has_reference()) to.set_reference(from.reference());
  *to.mutable_quantiles() = from.quantiles();
}

}  // namespace

Pairing::Pairing(store::Transaction& store, const Subject& subject, Duration estimate_step,
                 Duration late)
    : store_(store),
      subject_(subject),
      // No site's id holds a line break, so this name is free.
      estimates_{.id = "estimates\n" + subject.site.id, .step = estimate_step},
      late_(late),
      ledger_(store, subject.site.id) {}

void Pairing::add_forecast(const v1::Forecast& forecast) {
  v1::WaitingForecasts& waiting = waiting_for(forecast);
  const Time issued = service::from_proto(forecast.issue_time());
  if (to_seconds(issued) > waiting.newest_issue()) {
    waiting.set_newest_issue(to_seconds(issued));
    close_old_blocks(waiting);
  } else {
    for (const std::int64_t block : waiting.blocks()) {
      const std::string series = block_series(waiting, from_seconds(block));
      const auto replaced = store_.at(series, issued);
      if (!replaced) continue;
      score(service::decode<v1::Forecast>(*replaced), waiting, -1);
      store_.erase(series, issued);
    }
  }

  const v1::Forecast heading = heading_of(forecast);
  v1::Forecast whole = heading;
  std::map<Time, v1::Forecast> parts;
  for (const v1::Step& step : forecast.steps()) {
    const Time time = valid_time_of(step);
    if (to_seconds(time) < waiting.open_from() || !subject_.scores_at(time)) continue;
    copy_scored_fields(step, *whole.add_steps());
    copy_scored_fields(
        step, *parts.try_emplace(block_of(waiting, time), heading).first->second.add_steps());
  }
  if (parts.empty()) return;

  auto& blocks = *waiting.mutable_blocks();
  for (const auto& [block, part] : parts) {
    if (std::ranges::find(blocks, to_seconds(block)) == blocks.end()) blocks.Add(to_seconds(block));
  }
  std::sort(blocks.begin(), blocks.end());
  refresh(waiting, valid_time_of(*whole.steps().begin()), valid_time_of(*whole.steps().rbegin()));
  score(whole, waiting, 1);
  for (const auto& [block, part] : parts) {
    store_.append(block_series(waiting, block), issued, part.SerializeAsString());
  }
}

void Pairing::add_values(Source source, const v1::Measurements& measurements) {
  const Table table = history::to_table(measurements);
  if (table.empty()) return;
  if (source == Source::kMeasurements) {
    history::record_measurements(store_, subject_.site, measurements);
  } else {
    history::record_measurements(store_, estimates_, measurements);
    // A day more than a forecast stays open, so that no paired value loses its source.
    history::drop_history_before(store_, estimates_,
                                 table.time.front() - late_ - std::chrono::days{1});
  }
  const Duration reach = subject_.reach();
  for (auto& waiting : *ledger_.index().mutable_waiting()) {
    refresh(waiting, table.time.front() - std::max(reach, table.interval),
            table.time.back() + reach);
  }
}

v1::WaitingForecasts& Pairing::waiting_for(const v1::Forecast& forecast) {
  auto& all = *ledger_.index().mutable_waiting();
  for (auto& waiting : all) {
    if (waiting.variable() == forecast.variable() && waiting.method() == forecast.method()) {
      return waiting;
    }
  }
  v1::WaitingForecasts& waiting = *all.Add();
  waiting.set_variable(forecast.variable());
  waiting.set_method(forecast.method());
  waiting.set_newest_issue(to_seconds(kDistantPast));
  waiting.set_open_from(to_seconds(kDistantPast));
  waiting.set_block_seconds((kStepsInBlock * subject_.site.step).count());
  return waiting;
}

void Pairing::close_old_blocks(v1::WaitingForecasts& waiting) {
  const Time open_from = block_of(waiting, from_seconds(waiting.newest_issue()) - late_);
  if (to_seconds(open_from) <= waiting.open_from()) return;
  waiting.set_open_from(to_seconds(open_from));
  auto& blocks = *waiting.mutable_blocks();
  while (!blocks.empty() && blocks[0] < waiting.open_from()) {
    store_.drop_before(block_series(waiting, from_seconds(blocks[0])), kDistantFuture);
    blocks.erase(blocks.begin());
  }
  for (const v1::Truth truth : kTruths)
    store_.drop_before(paired_series(waiting, truth), open_from);
}

void Pairing::score(const v1::Forecast& part, const v1::WaitingForecasts& waiting, double weight) {
  const store::Range span{.from = valid_time_of(*part.steps().begin()),
                          .to = valid_time_of(*part.steps().rbegin())};
  for (const v1::Truth truth : kTruths) {
    const CardKey key{subject_.site.id, {waiting.variable(), truth}, waiting.method()};
    for (const auto& paired : store_.range(paired_series(waiting, truth), span)) {
      const auto step = std::ranges::find(part.steps(), paired.time, valid_time_of);
      if (step == part.steps().end()) continue;
      ledger_.change(key, paired.time)
          .add(lead_of(part, *step), make_pair(part, *step, decode_observation(paired.value)),
               weight);
    }
  }
}

Observations Pairing::observed(Time from, Time to) const {
  const Duration reach = subject_.reach();
  Observations all;
  if (subject_.site.measurements) {
    all = observe(subject_, Source::kMeasurements,
                  history::read_measurements(store_, subject_.site, from - reach, to + reach));
  }
  if (subject_.is_portfolio || !subject_.site.region.empty()) {
    all.merge(observe(subject_, Source::kEstimates,
                      history::read_measurements(store_, estimates_, from - reach, to + reach)));
  }
  return all;
}

void Pairing::refresh(v1::WaitingForecasts& waiting, Time from, Time to) {
  if (waiting.blocks().empty()) return;
  from = std::max(from, from_seconds(waiting.blocks(0)));
  to = std::min(to, from_seconds(*waiting.blocks().rbegin() + waiting.block_seconds()));
  if (from > to) return;

  Observations now = observed(from, to);
  for (const v1::Truth truth : kTruths) {
    const std::string series = paired_series(waiting, truth);
    std::map<Time, std::pair<Observation, Observation>> before_and_after;
    for (const auto& paired : store_.range(series, {.from = from, .to = to})) {
      before_and_after[paired.time].first = decode_observation(paired.value);
    }
    for (const auto& [time, observation] : now[{waiting.variable(), truth}]) {
      if (from <= time && time <= to) before_and_after[time].second = observation;
    }
    for (const auto& [time, change] : before_and_after) {
      const auto& [before, after] = change;
      if (before.value == after.value) continue;
      repair(waiting, truth, time, before, after);
      if (is_missing(after.value)) {
        store_.erase(series, time);
      } else {
        store_.append(series, time, encode_observation(after));
      }
    }
  }
}

void Pairing::repair(const v1::WaitingForecasts& waiting, v1::Truth truth, Time time,
                     const Observation& before, const Observation& after) {
  const CardKey key{subject_.site.id, {waiting.variable(), truth}, waiting.method()};
  v1::Forecast part;
  for (const auto& entry : store_.range(block_series(waiting, block_of(waiting, time)), {})) {
    service::decode_into(entry.value, part);
    const auto step = std::ranges::find(part.steps(), time, valid_time_of);
    if (step == part.steps().end()) continue;
    scores::Card& card = ledger_.change(key, time);
    const Duration lead = lead_of(part, *step);
    if (!is_missing(before.value)) card.add(lead, make_pair(part, *step, before), -1);
    if (!is_missing(after.value)) card.add(lead, make_pair(part, *step, after), 1);
  }
}

std::string Pairing::block_series(const v1::WaitingForecasts& waiting, Time block) const {
  return store::key({"waiting", subject_.site.id, service::variable_name(waiting.variable()),
                     waiting.method(), format_time(block)});
}

std::string Pairing::paired_series(const v1::WaitingForecasts& waiting, v1::Truth truth) const {
  return store::key({"paired", subject_.site.id, service::variable_name(waiting.variable()),
                     waiting.method(), v1::Truth_Name(truth)});
}

}  // namespace pampero::verification_service
