#include "services/ingest/watch/scan_watch.h"

#include <spdlog/spdlog.h>

#include <algorithm>

#include "core/error.h"
#include "live/generation.h"
#include "live/metric_names.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/ingest/watch/announcement.h"
#include "services/ingest/watch/recent_scans.h"
#include "sun/position.h"

namespace pampero::ingest_service {

ScanWatch::ScanWatch(const config::Config& config, const config::Region& region,
                     const live::Ports& ports)
    : config_(&config),
      region_(&region),
      sites_(config.sites_in(region)),
      ports_(ports),
      source_(region),
      started_(ports.clock.now()) {}

void ScanWatch::pass(const std::stop_token& stop, Time until) {
  const Time now = ports_.clock.now();
  Announcement announcement(ports_, live::store_generation(ports_.store, now));
  const auto key = store::key({"ingest", "announced", "scans", region_->id});
  const auto mark = announcement.marks().get(key);
  auto newest = mark ? parse_time(mark->bytes()) : std::nullopt;
  const auto scans = find_new(newest, std::min(now, until), stop);

  if (lacks_recent_scans(announcement.marks(), *region_)) {
    spdlog::warn("region \"{}\": the pixels have been lost; reading the last scans again",
                 region_->id);
    read_recent_scans(*config_, *region_, ports_.store, now);
  }
  for (const auto& scan : scans) {
    note_recent_scan(announcement.marks(), *region_, scan);
    newest = service::from_proto(scan.slot());
    announcement.publish(topics::kScans, region_->id, scan.SerializeAsString());
    announcement.marks().put(key, store::Blob(format_time(*newest)));
    if (!mark && !ports_.clock.is_replay() && *newest < now - std::chrono::days{1}) {
      spdlog::warn("{} is of a past day; --replay-from would serve that day", scan.path());
    }
  }
  announcement.send();
  measure(newest.value_or(started_), now);
}

std::vector<v1::ScanFile> ScanWatch::find_new(std::optional<Time> newest, Time now,
                                              const std::stop_token& stop) {
  const Time until = ports_.clock.is_replay() ? now - region_->images.delay : now;
  std::vector<v1::ScanFile> scans;
  const auto note_failure = [&](const char* cause, const std::string& problem) {
    ports_.metrics.add(live::metric::kFailures, {{"service", "ingest"}, {"cause", cause}});
    if (std::exchange(problem_, problem) != problem) spdlog::warn("{}; trying again", problem);
  };
  try {
    scans = source_.poll(newest.value_or(kDistantPast), until, stop);
    problem_.clear();
  } catch (const Unavailable& error) {
    note_failure("unavailable", error.what());
  } catch (const std::runtime_error& error) {
    note_failure("input", error.what());
  }
  std::erase_if(scans, [&](const auto& scan) { return service::from_proto(scan.slot()) > until; });
  if (!newest && std::ssize(scans) > kRecentScans) {
    scans.erase(scans.begin(), scans.end() - kRecentScans);
  }
  return scans;
}

void ScanWatch::measure(Time newest, Time now) const {
  const live::Labels labels{{"region", region_->id}};
  const bool is_day = std::ranges::any_of(sites_, [&](const config::Site* site) {
    return site->location && sun::position(now, *site->location).zenith_deg() < 80;
  });
  ports_.metrics.set(live::metric::kDaylight, labels, is_day ? 1 : 0);
  ports_.metrics.set(live::metric::kScanAge, labels, static_cast<double>((now - newest).count()));
}

}  // namespace pampero::ingest_service
