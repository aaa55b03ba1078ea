#include "replay/inputs.h"

#include <algorithm>
#include <map>
#include <ranges>

#include "core/error.h"
#include "core/parallel.h"
#include "history/availability.h"
#include "history/history.h"
#include "history/runs.h"
#include "service/codec.h"
#include "sources/scans/scans.h"
#include "sources/site_availability.h"

namespace pampero::replay {
namespace {

/// One arrival for each run of equal stamps.
void add_arrivals(std::vector<Arrival>& arrivals, Arrival::Kind kind, std::size_t subject,
                  const std::vector<Time>& stamps, Duration delay) {
  for (std::size_t begin = 0, end = 0; begin < stamps.size(); begin = end) {
    while (end < stamps.size() && stamps[end] == stamps[begin]) ++end;
    arrivals.push_back({stamps[begin] + delay, kind, stamps[begin], subject, begin, end});
  }
}

void read_recorded(sources::SiteTables& tables, sources::WeatherRuns& runs,
                   const config::Site& site, store::Store& store) {
  const store::Transaction history(store);
  if (site.measurements && site.measurements->path.empty()) {
    tables.measurements = history::read_measurements(history, site, kDistantPast, kDistantFuture);
  }
  if (site.weather && site.weather->live) {
    for (const auto& model : history::weather_models(history, site)) {
      for (auto& run : history::read_runs(history, site, model, kDistantPast, kDistantFuture)) {
        runs.push_back(std::move(run.message));
        *runs.back().mutable_known_time() = service::to_proto(run.known_time);
      }
    }
  }
}

}  // namespace

Inputs read_inputs(const config::Config& config, const sources::WeatherWanted& wanted,
                   store::Store* recorded) {
  Inputs inputs;
  inputs.weather = sources::gather_weather(config, wanted);
  inputs.tables.resize(config.sites.size());
  parallel_for(config.sites.size(), [&](std::size_t i) {
    inputs.tables[i] = sources::read_site_tables(config.sites[i]);
    if (recorded != nullptr)
      read_recorded(inputs.tables[i], inputs.weather[i], config.sites[i], *recorded);
  });
  for (std::size_t i = 0; i < config.sites.size(); ++i) {
    const config::Site& site = config.sites[i];
    v1::Availability& plan = inputs.availability.emplace_back(sources::read_availability(site));
    if (recorded != nullptr && site.availability) {
      plan.MergeFrom(history::sent_availability(store::Transaction(*recorded), site));
    }
    if (site.measurements) {
      add_arrivals(inputs.arrivals, Arrival::Kind::kMeasurement, i,
                   inputs.tables[i].measurements.time, site.measurements->delay);
    }
    for (std::size_t run = 0; run < inputs.weather[i].size(); ++run) {
      inputs.arrivals.push_back(
          {service::from_proto(inputs.weather[i][run].known_time()), Arrival::Kind::kWeather,
           service::from_proto(inputs.weather[i][run].issue_time()), i, run, run + 1});
    }
  }
  for (std::size_t i = 0; i < config.regions.size(); ++i) {
    std::vector<Time> slots;
    for (const auto& scan : inputs.scans.emplace_back(sources::list_scans(config.regions[i]))) {
      slots.push_back(service::from_proto(scan.slot()));
    }
    add_arrivals(inputs.arrivals, Arrival::Kind::kScan, i, slots, config.regions[i].images.delay);
  }
  std::ranges::sort(inputs.arrivals);
  return inputs;
}

std::vector<Arrival> newest_arrivals(const Inputs& inputs, Time now, std::span<const int> scans) {
  std::vector<Arrival> newest;
  std::map<std::tuple<Arrival::Kind, std::size_t, std::string_view>, int> taken;
  for (const Arrival& arrival : inputs.arrivals | std::views::reverse) {
    if (arrival.known > now) continue;
    std::string_view model;
    if (arrival.kind == Arrival::Kind::kWeather)
      model = inputs.weather[arrival.subject][arrival.begin].model();
    if (arrival.kind == Arrival::Kind::kScan && scans.empty()) continue;
    const int wanted = arrival.kind == Arrival::Kind::kScan ? scans[arrival.subject] : 1;
    if (taken[{arrival.kind, arrival.subject, model}]++ < wanted) newest.push_back(arrival);
  }
  std::ranges::reverse(newest);
  return newest;
}

Time last_arrival(const Inputs& inputs) {
  if (inputs.arrivals.empty()) {
    throw InputError("the configuration's files hold no usable scan, measurement or weather run");
  }
  return inputs.arrivals.back().known;
}

}  // namespace pampero::replay
