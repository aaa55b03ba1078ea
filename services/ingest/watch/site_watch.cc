#include "services/ingest/watch/site_watch.h"

#include <spdlog/spdlog.h>

#include "core/error.h"
#include "live/generation.h"
#include "live/metric_names.h"
#include "runtime/topics.h"
#include "services/ingest/watch/recorder.h"
#include "services/ingest/watch/ticks.h"

namespace pampero::ingest_service {

SiteWatch::SiteWatch(const config::Config& config, const live::Ports& ports)
    : config_(&config), ports_(ports), started_(ports.clock.now()) {}

void SiteWatch::pass() {
  const auto instant = std::chrono::steady_clock::now();
  bool look = instant >= next_look_;
  const Time now = ports_.clock.now();
  const std::string generation = live::store_generation(ports_.store, now);
  // Cleared until the pass has ended well, since a watch forgets what it has handed over.
  if (std::exchange(generation_, {}) != generation) {
    ports_.clock.restore(ports_.store);
    tables_.clear();
    for (const auto& site : config_->sites) {
      tables_.emplace_back(site, config_->serve.keep_history, ports_.clock.is_replay());
    }
    look = true;
  }
  announce(look, generation, now);
  generation_ = generation;
  if (!look) return;
  next_look_ = instant + config_->serve.poll_interval;
  measure_ages(now);
}

void SiteWatch::announce(bool look, const std::string& generation, Time now) {
  Announcement announcement(ports_, generation);
  for (auto& table : tables_) {
    bool read = false;
    try {
      read = look && table.look(announcement, now);
    } catch (const InputError& error) {
      spdlog::error("{}; it will be read again when it changes", error.what());
      ports_.metrics.add(live::metric::kFailures, {{"service", "ingest"}, {"cause", "input"}});
    }
    table.release(announcement, now);
    if (read) announcement.send();  // It may hold years of rows.
  }
  announce_ticks(*config_, announcement, now);
  announcement.send();
}

void SiteWatch::measure_ages(Time now) {
  const auto measure = [&](const live::Gauge& gauge, const char* topic, auto source) {
    std::vector<std::string> sites;
    for (const auto& site : config_->sites) {
      if (site.*source) sites.push_back(site.id);
    }
    if (sites.empty()) return;
    Time oldest = now;
    for (const auto& newest : newest_inputs(ports_.store, topic, sites)) {
      oldest = std::min(oldest, newest.value_or(started_));
    }
    ports_.metrics.set(gauge, {}, static_cast<double>((now - oldest).count()));
  };
  measure(live::metric::kMeasurementAge, topics::kMeasurements, &config::Site::measurements);
  measure(live::metric::kWeatherAge, topics::kWeather, &config::Site::weather);
}

}  // namespace pampero::ingest_service
