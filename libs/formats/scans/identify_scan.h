#pragma once

#include <filesystem>
#include <string>

#include "core/time.h"
#include "formats/scans/scan_name.h"

namespace pampero::formats {

/// Which scan a file holds.
struct ScanIdentity {
  std::string satellite;  ///< "GOES-19", "Meteosat-10".
  std::string band;       ///< "C02", "HRV".
  Time start;
  /// Among files of one time, the lowest is the best to use: by band (2, 1, 3), product (CMIP,
  /// L1b), sector (the widest) and satellite (the newest).
  int rank = 0;
};

/// Throws InputError for an infrared band.
[[nodiscard]] ScanIdentity identify_scan(const AbiName& name);

/// Reads no pixels, and of a file with one of NOAA's names only the first block. Throws InputError,
/// with the path, for a foreign, infrared or truncated file.
[[nodiscard]] ScanIdentity identify_scan(const std::filesystem::path& path);

}  // namespace pampero::formats
