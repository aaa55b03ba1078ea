#pragma once

#include "config/config.h"
#include "services/ingest/watch/announcement.h"

namespace pampero::ingest_service {

/// Announces a Tick for each site with a region or weather, and each portfolio, whose step has
/// ended since the last ticks. Of several steps only the newest is told. The first call on a store
/// tells none: it would overtake the inputs that are being announced.
void announce_ticks(const config::Config& config, Announcement& announcement, Time started,
                    Time now);

}  // namespace pampero::ingest_service
