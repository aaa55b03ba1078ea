#include "chain/plant.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "history/history.h"
#include "service/codec.h"
#include "station/outlook.h"
#include "weather/steps.h"

namespace pampero::chain {
namespace {

using std::chrono::days;

/// The estimates of the runs that cover the time from `from` on, newest first.
std::vector<SharedEstimates> estimates_since(const store::Transaction& store,
                                             const Occasion& occasion, const LearnedRuns& learned,
                                             Time from) {
  const history::Moment& moment = occasion.moment;
  std::vector<SharedEstimates> all;
  for (auto& estimates : learned.estimates()) {
    if (estimates) all.push_back(std::move(estimates));
  }
  std::ranges::stable_sort(all, std::greater{}, &weather::Estimates::issue_time);
  if (all.back()->issue_time <= from) return all;
  const auto earlier =
      history::read_runs(store, *occasion.site, learned.runs->model(), from - days{1},
                         all.back()->issue_time - Duration{1}, moment.known_time);
  for (const history::StoredRun& run : earlier | std::views::reverse) {
    if (all.back()->issue_time - run.issue_time >= std::chrono::hours{12}) {
      all.push_back(learned.estimate(run));
    }
  }
  return all;
}

/// For each step in (from, to] that is planned otherwise than the one before, its share over that.
std::map<Time, double> plan_changes(const store::Transaction& store, const config::Site& site,
                                    Time from, Time to) {
  const history::Availability plan(store, site, from, to, to);
  std::map<Time, double> changes;
  for (Time time = ceil_to(from, site.step) + site.step; !plan.is_whole() && time <= to;
       time += site.step) {
    const double before = plan.share(time - site.step);
    if (plan.share(time) != before) changes[time] = plan.share(time) / std::max(before, 1e-3);
  }
  return changes;
}

/// Sets the potential by the newest run that has one, unless a sound farm may then have stopped.
bool compare_by_weather(const weather::Ensemble& ensemble, std::span<const SharedEstimates> runs,
                        quality::Comparison& reading) {
  for (const auto& run : runs) {
    const auto at = run->steps.index(reading.time);
    if (!at || is_missing(run->index[*at].mean)) continue;
    if (!run->may_stop.empty() && run->may_stop[*at]) return true;
    reading.potential = ensemble.predict(*run, *at, nullptr).times(run->scale[*at]).within(0, 1);
    reading.ceiling = std::min(ensemble.ceiling * run->scale[*at], 1.0);
    reading.memory_hours = ensemble.memory_hours;
    return true;
  }
  return false;
}

}  // namespace

void follow_plant(const store::Transaction& store, const Occasion& occasion,
                  std::span<const LearnedRuns> learned,
                  const std::function<Metered(Time from)>& read, Track& track) {
  const auto best = std::ranges::min_element(learned, {}, [](const LearnedRuns& one) {
    return std::pair(one.runs->missed.has_value(), one.ensemble->rmse);
  });
  const Time until = occasion.moment.readings_until(*occasion.site);
  // A loss that has lasted a month is learned by the next fit.
  const Time oldest = until - (learned.empty() ? days{7} : days{35});
  quality::PlantState& state = track.plant;
  auto changes = plan_changes(store, *occasion.site, oldest, until);
  std::string basis =
      learned.empty() ? track.plant_basis.substr(0, track.plant_basis.find(' ')) : best->version;
  for (const auto& [time, share] : changes) basis += fmt::format(" {}:{}", to_seconds(time), share);
  if (basis != track.plant_basis || state.until < oldest) {
    state = {.until = oldest};
    track.plant_basis = std::move(basis);
  }
  changes.erase(changes.begin(), changes.upper_bound(state.until));
  const auto heed_plan_until = [&](Time time) {
    for (; !changes.empty() && changes.begin()->first <= time; changes.erase(changes.begin())) {
      state.explain(changes.begin()->first - occasion.site->step, changes.begin()->second);
    }
  };
  const Metered metered = read(state.until);
  std::vector<SharedEstimates> runs;
  for (std::size_t i = 0; i < metered.steps.count; ++i) {
    quality::Comparison reading{metered.steps.time(i), metered.steps.step, metered.power[i]};
    if (reading.time <= state.until || is_missing(reading.measured)) continue;
    if (runs.empty() && !learned.empty())
      runs = estimates_since(store, occasion, *best, reading.time - reading.step);
    const bool is_day = !metered.clear.empty() && metered.clear[i] > 0.1;
    if ((runs.empty() || !compare_by_weather(*best->ensemble, runs, reading)) && is_day) {
      reading.potential = station::usual_outlook(station::kUsualIndex, station::kUsualDeviation)
                              .times(metered.clear[i]);
      reading.memory_hours = 6;
    }
    heed_plan_until(reading.time);
    state.observe(reading);
  }
  heed_plan_until(until);
  // A row that is later than this is no longer waited for.
  state.until = std::max(state.until, until - days{1});
  std::erase_if(state.spells,
                [&](const quality::Spell& spell) { return spell.to < until - days{5}; });
}

double as_if_sound(const quality::PlantState& state, double reading, Time time) {
  const double share = state.share_at(time);
  return share > 0.1 ? reading / share : kMissing;
}

void verify_spread(Track& track, const std::function<double(Time)>& reading_at, Duration step,
                   Time oldest) {
  track.calibrator.verify(
      [&](Time end, Duration span) {
        double sum = 0;
        for (Time time = end; time > end - span && !is_missing(sum); time -= step) {
          sum += track.plant.share_at(time) == 1 ? reading_at(time) : kMissing;
        }
        return sum / static_cast<double>(span / step);
      },
      oldest);
}

Distribution finish(Track& track, const Occasion& occasion, Time valid_time,
                    const Distribution& potential, double most, bool telling) {
  const Time issue_time = occasion.moment.issue_time;
  const blend::Calibrator::Target target{valid_time, occasion.site->step, valid_time - issue_time};
  Distribution outlook = potential.within(0, most);
  if (const quality::Spell* trouble = track.plant.trouble()) {
    const double chance = quality::chance_to_last(*trouble, issue_time, valid_time);
    const Distribution in_trouble = potential.times(trouble->share).within(0, most);
    outlook = chance < 1 ? mixture(outlook, in_trouble, chance) : in_trouble;
  } else if (telling) {
    track.calibrator.expect(outlook, target);
  }
  return track.calibrator.calibrated(outlook, target).within(0, most);
}

double working_share(const Track& track) {
  const quality::Spell* trouble = track.plant.trouble();
  return trouble != nullptr ? trouble->share : 1;
}

void add_notice(const Track& track, const config::Site& site, double temperature,
                v1::Forecast& forecast) {
  const quality::Spell* trouble = track.plant.trouble();
  if (trouble == nullptr) return;
  const bool is_farm = site.kind == config::SiteKind::kWind;
  const char* plant = is_farm ? "farm" : "plant";
  const std::string since = format_time(trouble->from);
  const double percent = 5 * std::round(20 * trouble->share);
  if (trouble->share > 1) {
    forecast.set_notice(fmt::format("extension since {}: the {} gives about {:.0f}% of what it did",
                                    since, plant, percent));
    return;
  }
  const std::string state =
      trouble->share == 0
          ? fmt::format("outage since {}: the {} gives nothing", since, plant)
          : fmt::format("partial outage since {}: about {:.0f}% of the {} is working", since,
                        percent, plant);
  const char* cause = is_farm ? "; in this cold, ice on the blades is likely"
                              : "; in this cold, snow on the panels is likely";
  forecast.set_notice(state + (temperature <= 1 ? cause : ""));
}

double temperature_at(const store::Transaction& store, const Occasion& occasion) {
  const config::Site& site = *occasion.site;
  const Time until = occasion.moment.readings_until(site);
  const Table rows = history::read_measurements(store, site, until - 3 * site.step, until);
  for (const double temperature : rows.column("temperature") | std::views::reverse) {
    if (temperature > -70) return temperature;
  }
  const auto run =
      history::latest_weather(store, site, occasion.moment.issue_time, occasion.moment.known_time);
  return run ? weather::at_steps(*run, "temperature", {occasion.origin + site.step, site.step, 1})
                   .front()
             : kMissing;
}

history::Availability planned(const store::Transaction& store, const Occasion& occasion) {
  return {store, *occasion.site, occasion.origin,
          occasion.moment.issue_time + occasion.site->horizon, occasion.moment.known_time};
}

void apply_availability(const history::Availability& available, v1::Forecast& forecast) {
  for (v1::Step& step : *forecast.mutable_steps()) {
    if (!step.has_potential()) step.set_potential(step.mean());
    const double share =
        available.is_whole() ? 1 : available.share(service::from_proto(step.valid_time()));
    if (share == 1) continue;
    step.set_mean(share * step.mean());
    if (step.has_lower()) step.set_lower(share * step.lower());
    if (step.has_upper()) step.set_upper(share * step.upper());
    if (step.has_reference()) step.set_reference(share * step.reference());
    for (double& value : *step.mutable_quantiles()) value *= share;
    for (float& value : *step.mutable_distribution()) value *= static_cast<float>(share);
  }
}

}  // namespace pampero::chain
