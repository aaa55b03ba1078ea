#pragma once

#include <stop_token>

#include "config/config.h"
#include "live/ports.h"
#include "sources/scans/scan_source.h"

namespace pampero::ingest_service {

/// Follows one region's folder or buckets, and announces each scan that is newer than the last.
/// After an outage it catches up; on an empty store it starts with the last few scans.
class ScanWatch {
 public:
  ScanWatch(const config::Config& config, const config::Region& region, const live::Ports& ports);

  /// Throws Unavailable for the store or the bus. A failing source is logged and counted, since it
  /// should not take the process out of service.
  /// It announces no scan that is due after `until`.
  void pass(const std::stop_token& stop, Time until = kDistantFuture);

 private:
  [[nodiscard]] std::vector<v1::ScanFile> find_new(std::optional<Time> newest, Time now,
                                                   const std::stop_token& stop);
  void measure(Time newest, Time now) const;

  const config::Config* config_;
  const config::Region* region_;
  std::vector<const config::Site*> sites_;
  live::Ports ports_;
  sources::ScanSource source_;
  Time started_;
  std::string problem_;
};

}  // namespace pampero::ingest_service
