#include "services/ingest/watch/site_watch.h"

#include <spdlog/spdlog.h>

#include "chain/agenda.h"
#include "core/error.h"
#include "live/generation.h"
#include "live/metric_names.h"
#include "service/topics.h"
#include "services/ingest/watch/availability_watch.h"
#include "services/ingest/watch/recorder.h"
#include "services/ingest/watch/ticks.h"
#include "services/ingest/watch/weather_watch.h"

namespace pampero::ingest_service {

SiteWatch::SiteWatch(const config::Config& config, const live::Ports& ports)
    : config_(&config),
      ports_(ports),
      started_(ports.clock.replay_start().value_or(ports.clock.now())) {}

void SiteWatch::pass() {
  const auto instant = std::chrono::steady_clock::now();
  bool look = instant >= next_look_;
  const Time now = ports_.clock.now();
  const std::string generation = live::store_generation(ports_.store, now);
  // Cleared until the pass has ended well, since a watch forgets what it has handed over.
  if (std::exchange(generation_, {}) != generation) {
    ports_.clock.restore(ports_.store);
    start_over(now);
    look = true;
  }
  announce(look, generation, now);
  generation_ = generation;
  recorded_until_ = now;
  if (!look) return;
  next_look_ = instant + config_->serve.poll_interval;
  measure_ages(now);
}

void SiteWatch::start_over(Time now) {
  store::Transaction marks(ports_.store);
  // A store that is emptied later begins anew.
  const Time begun = tables_.empty() ? started_ : now;
  for (const config::Site& site : config_->sites) chain::note_beginning(marks, site, begun);
  marks.commit(now);

  tables_ = watch_tables(*config_, ports_.clock.is_replay());
  std::ranges::move(watch_weather(*config_, ports_.clock.is_replay()), std::back_inserter(tables_));
  std::ranges::move(watch_availability(*config_), std::back_inserter(tables_));
}

void SiteWatch::announce(bool look, const std::string& generation, Time now) {
  Announcement announcement(ports_, generation);
  for (auto& table : tables_) {
    try {
      const bool read = look && table->look(announcement, now);
      table->release(announcement, now);
      if (read) announcement.record();  // It may hold years of rows.
    } catch (const Unavailable&) {
      throw;
    } catch (const std::runtime_error& error) {
      spdlog::error("{}; it will be read again when it changes", error.what());
      ports_.metrics.add(live::metric::kFailures, {{"service", "ingest"}, {"cause", "input"}});
    }
  }
  announce_ticks(*config_, announcement, started_, now);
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
