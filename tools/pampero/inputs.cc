#include "tools/pampero/inputs.h"

#include <algorithm>

#include "core/error.h"
#include "core/parallel.h"
#include "runtime/codec.h"
#include "runtime/history.h"
#include "services/ingest/scans.h"

namespace pampero::cli {
namespace {

/// One arrival for each run of equal stamps.
void add_arrivals(std::vector<Arrival>& arrivals, Arrival::Kind kind, std::size_t subject,
                  const std::vector<Time>& stamps, Duration delay) {
  for (std::size_t begin = 0, end = 0; begin < stamps.size(); begin = end) {
    while (end < stamps.size() && stamps[end] == stamps[begin]) ++end;
    arrivals.push_back({stamps[begin] + delay, kind, stamps[begin], subject, begin, end});
  }
}

void append_run(Table& all, const Table& run) {
  for (const auto& [name, values] : run.columns) {
    auto& column = all.columns[name];
    column.resize(all.size(), kMissing);
    column.insert(column.end(), values.begin(), values.end());
  }
  all.time.insert(all.time.end(), run.time.begin(), run.time.end());
  all.issue_time.insert(all.issue_time.end(), run.issue_time.begin(), run.issue_time.end());
  for (auto& [name, column] : all.columns) column.resize(all.size(), kMissing);
}

void read_recorded(ingest_service::SiteTables& tables, const config::Site& site,
                   store::Store& store) {
  const store::Transaction history(store);
  if (site.measurements && site.measurements->path.empty()) {
    tables.measurements = runtime::read_measurements(history, site, kDistantPast, kDistantFuture);
  }
  if (site.weather && site.weather->path.empty()) {
    for (const Table& run : runtime::read_weather(history, site, kDistantPast, kDistantFuture)) {
      append_run(tables.weather, run);
    }
  }
}

}  // namespace

Inputs read_inputs(const config::Config& config, store::Store* recorded) {
  Inputs inputs;
  inputs.tables.resize(config.sites.size());
  parallel_for(config.sites.size(), [&](std::size_t i) {
    inputs.tables[i] = ingest_service::read_site_tables(config.sites[i]);
    if (recorded != nullptr) read_recorded(inputs.tables[i], config.sites[i], *recorded);
  });
  for (std::size_t i = 0; i < config.sites.size(); ++i) {
    const config::Site& site = config.sites[i];
    if (site.measurements) {
      add_arrivals(inputs.arrivals, Arrival::Kind::kMeasurement, i,
                   inputs.tables[i].measurements.time, site.measurements->delay);
    }
    if (site.weather) {
      add_arrivals(inputs.arrivals, Arrival::Kind::kWeather, i, inputs.tables[i].weather.issue_time,
                   site.weather->delay);
    }
  }
  for (std::size_t i = 0; i < config.regions.size(); ++i) {
    std::vector<Time> slots;
    for (const auto& scan :
         inputs.scans.emplace_back(ingest_service::list_scans(config.regions[i]))) {
      slots.push_back(runtime::from_proto(scan.slot()));
    }
    add_arrivals(inputs.arrivals, Arrival::Kind::kScan, i, slots, config.regions[i].images.delay);
  }
  std::ranges::sort(inputs.arrivals);
  return inputs;
}

Time last_arrival(const Inputs& inputs) {
  if (inputs.arrivals.empty()) {
    throw InputError("the configuration's files hold no usable scan, measurement or weather run");
  }
  return inputs.arrivals.back().known;
}

}  // namespace pampero::cli
