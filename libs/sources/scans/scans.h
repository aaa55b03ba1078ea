#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "config/config.h"
#include "formats/scans/identify_scan.h"
#include "pampero/v1/frames.pb.h"

namespace pampero::sources {

/// The scans in a region's folder and below it: one for each slot, oldest first. Foreign,
/// infrared and truncated files are warned about and passed over. Throws InputError when the
/// folder is absent.
[[nodiscard]] std::vector<v1::ScanFile> list_scans(const config::Region& region);

/// The slot of a scan that began at `start`. Instruments begin up to three minutes after their
/// nominal time; a scan later than that counts for the next slot, never for one before it began.
[[nodiscard]] Time slot_of(Time start, Duration step);

/// A scan that could fill a slot, in a folder or in a bucket.
struct Candidate {
  std::string path;
  formats::ScanIdentity identity;
};

/// The best candidate for each slot, oldest first. Where scans come more often than `step`, those
/// between two slots are left out, and by what came before them alone, so that a live run and a
/// backtest choose alike.
[[nodiscard]] std::vector<Candidate> choose_scans(std::vector<Candidate> candidates, Duration step);

[[nodiscard]] v1::ScanFile to_scan_file(const config::Region& region, const Candidate& scan);

/// The files in a region's folder and below it, but for hidden ones and partial downloads. Throws
/// InputError when the folder is absent.
[[nodiscard]] std::vector<std::filesystem::path> image_files(const config::Region& region);

}  // namespace pampero::sources
