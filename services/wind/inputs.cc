#include "services/wind/inputs.h"

#include <algorithm>
#include <cmath>

#include "config/methods.h"
#include "history/availability.h"
#include "history/history.h"
#include "history/screening.h"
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

/// A run is used until the next, so it reaches beyond the horizon.
wind::Run prepared(const history::StoredRun& run, const wind::Farm& farm, Duration age = {}) {
  return wind::prepare_run(
      run.table(), farm,
      farm.horizon +
          std::max(weather::kYesterday, ceil_to(Time{age}, weather::kYesterday) - Time{}));
}

std::vector<wind::Run> prepared(std::span<const history::StoredRun> stored,
                                const wind::Farm& farm) {
  std::vector<wind::Run> runs;
  for (const history::StoredRun& each : stored) {
    wind::Run run = prepared(each, farm);
    if (run.size() == 0) continue;
    if (!runs.empty()) run.follow(runs.back());
    runs.push_back(std::move(run));
  }
  return runs;
}

std::vector<weather::Column> columns_to_learn(std::span<const history::StoredRun> stored) {
  constexpr std::size_t kSurveyed = 60;
  const std::size_t stride = stored.size() / kSurveyed + 1;
  std::vector<Table> tables;
  for (std::size_t i = (stored.size() - 1) % stride; i < stored.size(); i += stride)
    tables.push_back(stored[i].table());
  std::vector<const Table*> surveyed(tables.size());
  std::ranges::transform(tables, surveyed.begin(), [](const Table& table) { return &table; });
  return weather::choose_columns(surveyed, wind::is_wind_or_air);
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
                  .weather_delay = site.weather ? site.weather->delay : Duration{0},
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

std::vector<const config::Site*> nearby_farms(const config::Config& config,
                                              const config::Site& site) {
  const bool learns =
      site.weather && site.measurements && config::method_of(site).method == Method::kAuto;
  if (!learns || site.wind.neighbours == 0) return {};
  std::vector<std::pair<double, const config::Site*>> ranked;
  for (const config::Site& other : config.sites) {
    if (other.kind == config::SiteKind::kWind && other.id != site.id && other.weather &&
        other.weather->delay <= site.weather->delay) {
      ranked.emplace_back(remoteness(site, other), &other);
    }
  }
  std::ranges::partial_sort(
      ranked, ranked.begin() + std::min<std::ptrdiff_t>(std::ssize(ranked), kMostCandidates));
  std::vector<const config::Site*> nearest(std::min(ranked.size(), kMostCandidates));
  for (std::size_t i = 0; i < nearest.size(); ++i) nearest[i] = ranked[i].second;
  return nearest;
}

FarmReadings read_readings(const store::Transaction& store, const config::Site& site, Time from,
                           Time to, Screening* screening) {
  using quality::Flag;
  Table table = history::read_measurements(store, site, from, to);
  const auto power = history::screen(site, table, "power");
  const auto speed = history::screen(site, table, "wind_speed");
  if (screening != nullptr) {
    *screening = {table.size(),
                  {{"no power", power.count(Flag::kMissing)},
                   {"power out of range", power.count(Flag::kOutOfRange)},
                   {"curtailed", power.count(Flag::kCurtailed)},
                   {"power stuck", power.count(Flag::kStuck)},
                   {"off in a good wind", power.count(Flag::kOff)},
                   {"wind speed out of range (the power is kept)", speed.count(Flag::kOutOfRange)},
                   {"wind speed stuck (the power is kept)", speed.count(Flag::kStuck)}}};
  }
  const history::Availability available(store, site, from, to, to);
  std::vector<double> shown(table.size(), kMissing);
  for (std::size_t row = 0; row < table.size(); ++row) {
    if (!history::is_believed(power[row])) continue;
    shown[row] = site.capacity_mw *
                 available.whole(table.at("power", row) / site.capacity_mw, table.time[row]);
  }
  table.columns["wind_speed"] = speed.keep_good(table.column("wind_speed"));
  table.columns["power"] = power.keep_good(shown);
  FarmReadings readings{wind::to_readings(table, site.step, site.capacity_mw)};
  table.columns["power"] = std::move(shown);
  readings.metered = wind::to_readings(table, site.step, site.capacity_mw);
  return readings;
}

wind::History read_history(const store::Transaction& store, const config::Config& config,
                           const config::Site& site, const std::string& weather_model,
                           wind::Readings readings) {
  wind::History history{std::move(readings)};
  if (history.readings.size() == 0) return history;

  const wind::Farm farm = farm_of(site);
  const auto runs_of = [&](const config::Site& source) {
    return history::read_runs(store, source, weather_model, history.readings.first - site.horizon,
                              history.readings.time(history.readings.size() - 1) - Duration{1});
  };
  const auto stored = runs_of(site);
  auto runs = thinned(prepared(stored, farm));
  if (runs.empty()) return history;
  history.columns = columns_to_learn(stored);

  const auto candidates = nearby_farms(config, site);
  std::vector<std::vector<wind::Run>> their_runs;
  their_runs.reserve(candidates.size());
  for (const auto* other : candidates) their_runs.push_back(prepared(runs_of(*other), farm));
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
                               const config::Site& site, const history::StoredRun& run,
                               const history::Moment& moment,
                               std::span<const std::string> neighbours) {
  const wind::Farm farm = farm_of(site);
  const std::string& model = run.message.model();
  const Duration age = moment.issue_time - run.issue_time;
  wind::Weather weather{prepared(run, farm, age)};
  if (const auto before = history::newest_run(store, site, model, run.issue_time - Duration{1},
                                              moment.known_time)) {
    weather.run.follow(prepared(*before, farm));
  }
  for (const auto& id : neighbours) {
    const config::Site* other = config.find_site(id);
    const auto theirs =
        other != nullptr ? history::newest_run(store, *other, model, run.issue_time, kDistantFuture)
                         : std::nullopt;
    if (theirs) weather.neighbours.push_back(prepared(*theirs, farm, age));
    if (!theirs || wind::matching_run(weather.run, {&weather.neighbours.back(), 1}) == nullptr) {
      return {{std::move(weather.run)}, id};
    }
  }
  return {std::move(weather)};
}

}  // namespace pampero::wind_service
