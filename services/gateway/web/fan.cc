#include "services/gateway/web/fan.h"

#include <algorithm>
#include <map>

#include "archive/runs.h"
#include "formats/exports/day.h"
#include "formats/exports/power_timeline.h"
#include "service/codec.h"
#include "services/gateway/subjects.h"
#include "services/gateway/web/glance.h"

namespace pampero::gateway_service {
namespace {

using std::chrono::hours;

/// Measurements are drawn over what was forecast this long before, or more.
constexpr Duration kLeadOfEarlier = hours{1};

v1::Step drawn_part(v1::Step step) {
  step.clear_paths();
  step.clear_distribution();
  return step;
}

/// `runs` are oldest first, and end with the latest.
void add_earlier_steps(v1::PageFan& view, std::span<const v1::Forecast> runs, Time from) {
  const v1::Forecast& latest = runs.back();
  const Time until = service::from_proto(latest.steps(0).valid_time());
  std::map<Time, const v1::Step*> newest;
  for (const v1::Forecast& run : runs) {
    if (!std::ranges::equal(run.quantile_levels(), latest.quantile_levels())) continue;
    const Time earliest = std::max(from, service::from_proto(run.issue_time()) + kLeadOfEarlier);
    for (const v1::Step& step : run.steps()) {
      const Time time = service::from_proto(step.valid_time());
      if (earliest <= time && time < until) newest[time] = &step;
    }
  }
  for (const auto& [time, step] : newest) *view.add_earlier() = drawn_part(*step);
}

v1::Forecast means_of(const v1::Forecast& run) {
  v1::Forecast means;
  *means.mutable_issue_time() = run.issue_time();
  for (const v1::Step& step : run.steps()) {
    v1::Step& mean = *means.add_steps();
    *mean.mutable_valid_time() = step.valid_time();
    mean.set_mean(step.mean());
  }
  return means;
}

/// The readings as a run that has no doubt.
v1::Forecast certain_run(const std::map<Time, double>& readings, const v1::Forecast& latest) {
  v1::Forecast run;
  run.set_variable(latest.variable());
  *run.mutable_step() = latest.step();
  for (const auto& [time, value] : readings) {
    v1::Step& step = *run.add_steps();
    *step.mutable_valid_time() = service::to_proto(time);
    step.set_mean(value);
    step.mutable_distribution()->Resize(kLevels.size(), static_cast<float>(value));
  }
  return run;
}

void add_day_energy(v1::PageDay& day, std::span<const v1::Forecast> runs,
                    const v1::Forecast& measured) {
  const Time from = service::from_proto(day.start_time());
  const Time to = service::from_proto(day.end_time());
  formats::PowerTimeline power(runs);
  power.add(measured);
  const formats::SpanEnergy energy = power.over(from, to);
  day.set_hours(to_hours(energy.covered()));
  day.set_measured_hours(to_hours(formats::PowerTimeline({&measured, 1}).over(from, to).covered()));
  day.set_mean(energy.mean());
  const formats::SpanEnergy ahead = formats::PowerTimeline(runs.last(1)).over(from, to);
  day.set_held_back(ahead.potential() - ahead.mean());

  for (const v1::Energy& own : runs.back().day_energies()) {
    const bool is_this_day =
        service::from_proto(own.start_time()) == from && service::from_proto(own.end_time()) == to;
    if (!is_this_day || day.measured_hours() > 0) continue;
    day.set_lower(own.lower());
    day.set_upper(own.upper());
    return;
  }
  if (day.hours() == 0 || !energy.has_spread()) return;
  day.set_lower(energy.at((1 - kIntervalMass) / 2));
  day.set_upper(energy.at((1 + kIntervalMass) / 2));
  day.set_widest(energy.is_widest());
}

void add_day_change(v1::PageDay& day, const v1::Forecast& previous, const v1::Forecast& latest) {
  const formats::PowerTimeline before({&previous, 1});
  const Time from = service::from_proto(day.start_time());
  const Time to = service::from_proto(day.end_time());
  for (const v1::Step& step : latest.steps()) {
    const Time end = service::from_proto(step.valid_time());
    const formats::SpanEnergy was =
        before.over(std::max(from, end - service::from_proto(latest.step())), std::min(to, end));
    if (was.covered() == Duration{0}) continue;
    day.set_change(day.change() + step.mean() * to_hours(was.covered()) - was.mean());
    day.set_compared_hours(day.compared_hours() + to_hours(was.covered()));
  }
}

}  // namespace

v1::PageFan fan(const config::Config& config, archive::Archive& archive, const Scope& scope,
                const std::string& id, const formats::TimeZone& zone, Time now) {
  check_subject(config, scope, id);
  store::Transaction reader(archive);
  v1::PageFan view;
  *view.mutable_subject() = glance(config, archive, id, now);
  const std::chrono::sys_days today = formats::day_at(now, zone);
  for (const auto date : {today, today + std::chrono::days{1}}) {
    const auto [start, end] = formats::span_of_day(date, zone);
    v1::PageDay& day = *view.add_days();
    *day.mutable_start_time() = service::to_proto(start);
    *day.mutable_end_time() = service::to_proto(end);
  }

  const archive::Runs kept(archive, {id, variable_for(config, id, v1::VARIABLE_UNSPECIFIED)});
  auto newest = kept.issued({.limit = 2, .newest_first = true});
  if (newest.empty() || newest.front().steps().empty()) return view;
  const Time issued = service::from_proto(newest.front().issue_time());
  const Time from = std::min(service::from_proto(view.days(0).start_time()), issued - hours{4});
  auto runs = kept.issued({.from = from - std::min<Duration>(horizon_of(config, id), hours{24}),
                           .to = issued - Duration{1}});
  const v1::Forecast& latest = runs.emplace_back(std::move(newest.front()));
  const bool has_previous = newest.size() > 1;

  *view.mutable_latest() = latest;
  for (v1::Step& step : *view.mutable_latest()->mutable_steps()) step = drawn_part(step);
  if (has_previous) *view.mutable_previous() = means_of(newest.back());
  add_earlier_steps(view, runs, from);
  // A stale site's readings may go on for weeks.
  const auto readings = readings_for(config, reader, latest, std::max(from, now - hours{72}), now);
  for (const auto& [time, value] : readings) {
    v1::PageReading& reading = *view.add_measured();
    *reading.mutable_time() = service::to_proto(time);
    reading.set_value(value);
  }
  if (latest.variable() != v1::VARIABLE_POWER) return view;
  const v1::Forecast measured = certain_run(readings, latest);
  for (v1::PageDay& day : *view.mutable_days()) {
    add_day_energy(day, runs, measured);
    if (has_previous) add_day_change(day, newest.back(), latest);
  }
  return view;
}

}  // namespace pampero::gateway_service
