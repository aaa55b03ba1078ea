#include "services/ingest/watch/recent_scans.h"

#include <spdlog/spdlog.h>

#include "core/error.h"
#include "service/codec.h"
#include "service/topics.h"
#include "services/ingest/service.h"

namespace pampero::ingest_service {
namespace {

std::string recent_series(const config::Region& region) {
  return store::key({"ingest", "recent-scans", region.id});
}

/// Holds the newest slot. It lies among the frames, so that it is lost with them.
std::string witness_key(const config::Region& region) { return store::key({"frame", region.id}); }

}  // namespace

void note_recent_scan(store::Transaction& store, const config::Region& region,
                      const v1::ScanFile& scan) {
  const Time slot = service::from_proto(scan.slot());
  store.append(recent_series(region), slot, scan.SerializeAsString());
  store.drop_before(recent_series(region), slot - (kRecentScans - 1) * region.step);
  store.put(witness_key(region), store::Blob(format_time(slot)));
}

bool lacks_recent_scans(const store::Transaction& store, const config::Region& region) {
  const auto newest = store.latest(recent_series(region));
  if (!newest) return false;
  const auto witness = store.get(witness_key(region));
  return !witness || parse_time(witness->bytes()) < newest->time;
}

void read_recent_scans(const config::Config& config, const config::Region& region,
                       store::Store& store, Time now) {
  const auto reader = make_handler(config);
  for (const auto& [slot, scan] : store.range(recent_series(region), {})) {
    service::Context context(store, now);
    try {
      reader->handle({topics::kScans, region.id, scan}, context);
    } catch (const InputError& error) {
      spdlog::warn("{} (not read again)", error.what());
    }
    context.store().put(witness_key(region), store::Blob(format_time(slot)));
    context.store().commit(now);
  }
}

}  // namespace pampero::ingest_service
