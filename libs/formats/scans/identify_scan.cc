#include "formats/scans/identify_scan.h"

#include <fmt/core.h>

#include "core/error.h"
#include "formats/scans/scan_layout.h"

namespace pampero::formats {

ScanIdentity identify_scan(const AbiName& name) {
  require_visible_band(name.band);
  const int band = name.band == 2 ? 0 : name.band;
  const int sector = name.sector == "F" ? 0 : name.sector == "C" ? 1 : name.sector == "M1" ? 2 : 3;
  return {.satellite = fmt::format("GOES-{}", name.satellite),
          .band = fmt::format("C{:02}", name.band),
          .start = name.start,
          .rank = 10'000 * band + (name.level2 ? 0 : 1000) + 100 * sector + 99 - name.satellite};
}

ScanIdentity identify_scan(const std::filesystem::path& path) try {
  if (const auto name = parse_abi_name(path.filename().string())) {
    ScanIdentity identity = identify_scan(*name);
    hdf5::check_whole(path);
    return identity;
  }
  return read_layout(hdf5::File(path)).identity;
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", path.string(), error.what()));
}

}  // namespace pampero::formats
