#include "services/wind/inputs.h"

#include <algorithm>
#include <cmath>

#include "history/history.h"
#include "quality/checks.h"
#include "wind/neighbours.h"

namespace pampero::wind_service {
namespace {

constexpr std::size_t kMostCandidates = 12;
/// With more runs than this, one of each day's is enough to learn from.
constexpr std::size_t kMostRuns = 800;

/// It only has to put farms in order.
double remoteness(const config::Site& one, const config::Site& other) {
  constexpr double kBeyondAnyAngle = 1000;
  if (!one.location || !other.location) {
    return kBeyondAnyAngle + static_cast<double>(std::abs(&one - &other));
  }
  const double east = std::remainder(one.location->longitude - other.location->longitude, 360);
  return std::hypot(one.location->latitude - other.location->latitude,
                    east * std::cos(radians(one.location->latitude)));
}

std::vector<wind::Run> read_runs(const store::Transaction& store, const config::Site& source,
                                 const wind::Farm& farm, Time from, Time to) {
  std::vector<wind::Run> runs;
  for (const Table& table : history::read_weather(store, source, from, to)) {
    wind::Run run = wind::prepare_run(table, farm, farm.horizon);
    if (run.size() > 0) runs.push_back(std::move(run));
  }
  return runs;
}

std::vector<wind::Run> thinned(std::vector<wind::Run> runs) {
  if (runs.size() <= kMostRuns) return runs;
  std::vector<Time> times(runs.size());
  std::ranges::transform(runs, times.begin(), &wind::Run::issue_time);
  std::vector<wind::Run> kept;
  for (const auto index : wind::one_each_day(times)) kept.push_back(std::move(runs[index]));
  return kept;
}

}  // namespace

wind::Farm farm_of(const config::Site& site) {
  const config::Wind& own = site.wind;
  wind::Farm farm{.step = site.step,
                  .horizon = site.horizon,
                  .hub_height_m = own.hub_height_m,
                  .shear_exponent = own.shear_exponent,
                  .cut_out_ms = own.cut_out_ms,
                  .table = {.speeds = own.curve_speed_ms},
                  .criterion = own.orders_by_fpe ? wind::Criterion::kFpe : wind::Criterion::kAic,
                  .draws = static_cast<std::size_t>(own.draws)};
  for (const double power_mw : own.curve_power_mw) {
    farm.table.powers.push_back(std::min(power_mw / site.capacity_mw, 1.0));
  }
  return farm;
}

wind::Method method_of(const config::Site& site) { return wind::parse_method(site.method).value(); }

std::vector<const config::Site*> nearby_farms(const config::Config& config,
                                              const config::Site& site) {
  const bool learns = site.weather && site.measurements && method_of(site) == wind::Method::kAuto;
  if (!learns || site.wind.neighbours == 0) return {};
  std::vector<std::pair<double, const config::Site*>> ranked;
  for (const config::Site& other : config.sites) {
    if (other.kind == config::SiteKind::kWind && other.id != site.id && other.weather &&
        other.weather->delay <= site.weather->delay) {
      ranked.emplace_back(remoteness(site, other), &other);
    }
  }
  std::ranges::sort(ranked);
  std::vector<const config::Site*> nearest(std::min(ranked.size(), kMostCandidates));
  for (std::size_t i = 0; i < nearest.size(); ++i) nearest[i] = ranked[i].second;
  return nearest;
}

wind::Readings read_readings(const store::Transaction& store, const config::Site& site, Time from,
                             Time to, Screening* screening) {
  using quality::Flag;
  Table table = history::read_measurements(store, site, from, to);
  const auto power = quality::check_wind_farm(table, site.capacity_mw);
  const auto speed = quality::check_anemometer(table);
  if (table.has("power")) table.columns["power"] = power.keep_good(table.column("power"));
  if (table.has("wind_speed")) {
    table.columns["wind_speed"] = speed.keep_good(table.column("wind_speed"));
  }
  if (screening != nullptr) {
    *screening = {table.size(),
                  {{"no power", power.count(Flag::kMissing)},
                   {"power out of range", power.count(Flag::kOutOfRange)},
                   {"curtailed", power.count(Flag::kCurtailed)},
                   {"power stuck", power.count(Flag::kStuck)},
                   {"wind speed out of range (the power is kept)", speed.count(Flag::kOutOfRange)},
                   {"wind speed stuck (the power is kept)", speed.count(Flag::kStuck)}}};
  }
  return wind::to_readings(table, site.step, site.capacity_mw);
}

wind::History read_history(const store::Transaction& store, const config::Config& config,
                           const config::Site& site, Time until, Screening* screening) {
  wind::History history{
      read_readings(store, site, until - site.wind.fit_history, until, screening)};
  if (history.readings.size() == 0) return history;
  const wind::Farm farm = farm_of(site);
  const Time from = history.readings.first - site.horizon;
  const Time to = history.readings.time(history.readings.size() - 1);
  auto runs = thinned(read_runs(store, site, farm, from, to));
  if (runs.empty()) return history;

  const auto candidates = nearby_farms(config, site);
  std::vector<std::vector<wind::Run>> their_runs;
  their_runs.reserve(candidates.size());
  for (const auto* other : candidates)
    their_runs.push_back(read_runs(store, *other, farm, from, to));
  const auto chosen = wind::choose_neighbours(runs, their_runs, site.wind.neighbours);
  for (const auto index : chosen) history.neighbours.push_back(candidates[index]->id);
  for (auto& run : runs) {
    wind::Weather& weather = history.runs.emplace_back(wind::Weather{std::move(run)});
    for (const auto index : chosen) {
      const wind::Run* match = wind::matching_run(weather.run, their_runs[index]);
      if (match != nullptr) weather.neighbours.push_back(*match);
    }
    if (weather.neighbours.size() < chosen.size()) weather.neighbours.clear();
  }
  return history;
}

GatheredWeather gather_weather(const store::Transaction& store, const config::Config& config,
                               const config::Site& site, const Table& run, Time issue_time,
                               std::span<const std::string> neighbours) {
  const wind::Farm farm = farm_of(site);
  const Time run_time = run.issue_time.front();
  const Duration length = issue_time - run_time + site.horizon;
  wind::Weather weather{wind::prepare_run(run, farm, length)};
  for (const auto& id : neighbours) {
    const config::Site* other = config.find_site(id);
    const auto table =
        other != nullptr ? history::latest_weather(store, *other, run_time) : std::nullopt;
    if (table) weather.neighbours.push_back(wind::prepare_run(*table, farm, length));
    if (!table || wind::matching_run(weather.run, {&weather.neighbours.back(), 1}) == nullptr) {
      return {{std::move(weather.run)}, id};
    }
  }
  return {std::move(weather)};
}

}  // namespace pampero::wind_service
