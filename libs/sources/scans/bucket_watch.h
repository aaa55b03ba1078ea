#pragma once

#include <map>

#include "sources/s3_client.h"
#include "sources/scans/scans.h"

namespace pampero::sources {

/// The part of a region's folder that holds its downloads, in one folder for each bucket.
[[nodiscard]] std::filesystem::path download_folder(const config::Region& region);

/// For one run: fetches the region's newest `count` scans up to `now`, if it has buckets, and
/// deletes old downloads. Throws Unavailable or InputError when no bucket can be listed.
void download_newest_scans(const config::Region& region, Time now, int count);

/// The scans in a region's buckets. All waiting is counted on the `now` that it is given.
class BucketWatch {
 public:
  enum class Fetch { kPresent, kDownloaded, kPassedOver };

  BucketWatch(const config::Region& region, const HttpOptions& options);

  /// The scans that began from `from` to `now`, within the region's `catch_up`, each under the path
  /// that `fetch` would give it. An earlier bucket ranks better. A bucket is listed at most every
  /// 20 s, and less often while it fails; this throws its last error while all are failing.
  [[nodiscard]] std::vector<Candidate> look(Time from, Time now, const std::stop_token& stop);

  /// Makes sure that a scan from `look` is on disk; any other file is taken as present. Throws
  /// Unavailable while it should be tried later. A scan that is gone, damaged, or has failed
  /// several times over is warned about and left out from then on.
  Fetch fetch(const Candidate& scan, Time now, const std::stop_token& stop);

  /// Deletes the downloads that were last needed more than the region's `keep` ago.
  void clean_up() const;

 private:
  /// When to try again, and why the last try failed.
  struct Backoff {
    Time next = kDistantPast;
    int failures = 0;
    std::exception_ptr error;

    /// Records the exception that is being handled.
    void fail(Time now);
  };
  struct Remote {
    S3Object object;
    formats::ScanIdentity identity;
    Backoff download;
    bool passed_over = false;
  };

  void list_bucket(std::size_t index, Time from, Time now, const std::stop_token& stop);
  void download(const Remote& remote, const std::filesystem::path& path,
                const std::stop_token& stop);

  const config::Region* region_;
  const config::Buckets* buckets_;
  S3Client client_;
  std::vector<Backoff> listings_;
  std::map<std::string, Remote> remotes_;  ///< By local path.
};

}  // namespace pampero::sources
