#include "services/ingest/watch/watchers.h"

#include <algorithm>

#include "services/ingest/watch/feed_watch.h"
#include "services/ingest/watch/scan_watch.h"
#include "services/ingest/watch/site_watch.h"

namespace pampero::ingest_service {

std::vector<live::Worker> make_watchers(const config::Config& config, const live::Ports& ports) {
  using Seconds = std::chrono::duration<double>;
  // A replay's inputs come due as much faster as its clock runs.
  const auto pace = [&](Duration interval) {
    return std::clamp<Seconds>(ports.clock.real(interval), Seconds{0.02}, interval);
  };
  const Duration interval = config.serve.poll_interval;

  const auto sites = std::make_shared<SiteWatch>(config, ports);
  std::vector<live::Worker> workers{{"ingest", "sites and ticks",
                                     [sites](const std::stop_token&) { sites->pass(); },
                                     pace(std::min(interval, Duration{5}))}};
  for (const auto& region : config.regions) {
    const auto scans = std::make_shared<ScanWatch>(config, region, ports);
    workers.push_back(
        {"ingest", "scans of " + region.id,
         // In a replay, a scan must not overtake the readings that were due before it.
         [scans, sites, is_replay = ports.clock.is_replay()](const std::stop_token& stop) {
           const Time until = is_replay ? sites->recorded_until() : kDistantFuture;
           if (until != kDistantPast) scans->pass(stop, until);
         },
         pace(interval)});
  }
  for (auto& feed : sources::make_feeds(config)) {
    const std::string part =
        "weather from " + feed->source().name + " for " + feed->sites().front().site->id;
    const auto weather = std::make_shared<FeedWatch>(config, std::move(feed), ports);
    workers.push_back({"ingest", part,
                       [weather](const std::stop_token& stop) { weather->pass(stop); },
                       pace(interval)});
  }
  return workers;
}

}  // namespace pampero::ingest_service
