#pragma once

#include "sources/scans/bucket_watch.h"
#include "sources/scans/folder_watch.h"

namespace pampero::sources {

struct SourceOptions {
  FolderOptions folder;
  HttpOptions s3;
  /// How long a slot waits for the band or bucket that the slot before had, when only a worse one
  /// has come. Without it, files that arrive seconds apart would change the satellite at each slot.
  Duration grace = std::chrono::minutes{2};
};

/// The new scans of one region, from its folder and its buckets. It keeps nothing that a restart
/// would miss. One thread uses it at a time, and `region` must outlive it.
class ScanSource {
 public:
  explicit ScanSource(const config::Region& region, const SourceOptions& options = {});

  /// The scans with a slot after `since` that are ready to be read, oldest first. A call downloads
  /// at most one, so that forecasts flow while it catches up. With no scan to give, it throws
  /// Unavailable during an outage, and InputError for a folder or bucket that does not exist.
  [[nodiscard]] std::vector<v1::ScanFile> poll(Time since, Time now,
                                               const std::stop_token& stop = {});

 private:
  [[nodiscard]] bool awaits_better(const Candidate& newest, Time now);
  void take(const std::vector<Candidate>& chosen, Time since, Time now, const std::stop_token& stop,
            std::vector<v1::ScanFile>& ready);

  const config::Region* region_;
  Duration grace_;
  FolderWatch folder_;
  std::optional<BucketWatch> buckets_;
  std::optional<int> last_rank_;
  Time awaited_slot_ = kDistantPast;
  Time awaited_until_;
};

}  // namespace pampero::sources
