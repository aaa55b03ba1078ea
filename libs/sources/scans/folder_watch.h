#pragma once

#include <chrono>
#include <map>
#include <optional>

#include "sources/scans/scans.h"

namespace pampero::sources {

struct FolderOptions {
  /// A file is read once its size and time have stood still for this long.
  std::chrono::milliseconds settle{500};
  /// One that is still no scan after standing for this long is warned about, once, and no longer
  /// holds later scans back. It is taken up again if it changes.
  std::chrono::milliseconds patience{10'000};
};

/// The scans in a region's folder, while other programs are writing into it.
class FolderWatch {
 public:
  FolderWatch(const config::Region& region, const FolderOptions& options)
      : region_(&region), options_(options) {}

  /// The whole files of scans that began at `from` or later, but for the region's own downloads.
  /// A file of a slot after `since` that is still arriving holds back the scans from its slot on,
  /// so that a parallel copy cannot make it late. Throws InputError when the folder is absent.
  [[nodiscard]] std::vector<Candidate> look(Time from, Time since);

 private:
  using Clock = std::chrono::steady_clock;

  struct Watched {
    std::uintmax_t size = 0;
    std::filesystem::file_time_type modified;
    Clock::time_point changed;
    std::optional<formats::ScanIdentity> identity;  ///< Once it is known to be a whole scan.
    bool settled = false;
    bool given_up = false;
  };

  void examine(const std::filesystem::path& path, Watched& file) const;

  const config::Region* region_;
  FolderOptions options_;
  std::map<std::string, Watched> files_;
};

}  // namespace pampero::sources
