#pragma once

#include "config/config.h"
#include "pampero/v1/frames.pb.h"
#include "store/transaction.h"

/// Which files a region's last scans were. The next scans need their pixels, which a store lacks
/// that was restored after they expired, or that keeps them apart and has lost them.
namespace pampero::ingest_service {

/// As many as `motion` may look back over.
inline constexpr int kRecentScans = 6;

void note_recent_scan(store::Transaction& store, const config::Region& region,
                      const v1::ScanFile& scan);

/// Whether the pixels of the scans that were noted have been lost since.
[[nodiscard]] bool lacks_recent_scans(const store::Transaction& store,
                                      const config::Region& region);

/// Stores their pixels again, and publishes nothing. A file that has gone is passed over.
void read_recent_scans(const config::Config& config, const config::Region& region,
                       store::Store& store, Time now);

}  // namespace pampero::ingest_service
