#pragma once

#include "formats/scans/hdf5_file.h"
#include "formats/scans/identify_scan.h"
#include "imagery/grid.h"

namespace pampero::formats {

/// Where a file keeps its image and what the numbers mean: all that differs between products.
struct ScanLayout {
  ScanIdentity identity;
  Time first_row_time;
  Time last_row_time;
  imagery::Grid grid;  ///< In the file's own order of rows and columns.
  hdf5::Variable image;
  std::optional<hdf5::Variable> flags;
  double to_reflectance_factor = 1;  ///< What an unpacked value is multiplied by.
};

/// Throws InputError, without the path, for a file that is not a visible geostationary scan.
[[nodiscard]] ScanLayout read_layout(const hdf5::File& file);

/// None when the file is not of that kind.
[[nodiscard]] std::optional<ScanLayout> read_abi_layout(const hdf5::File& file);
[[nodiscard]] std::optional<ScanLayout> read_cf_layout(const hdf5::File& file);

/// From the image's grid mapping and coordinates. An absurd size is refused before they are read.
[[nodiscard]] imagery::Grid read_fixed_grid(const hdf5::File& file, const hdf5::Variable& image);

/// Reads "2020-04-01 12:00:00.5" and "2019-12-01T10:27:27.5Z", both UTC, to the second.
[[nodiscard]] std::optional<Time> parse_scan_time(std::string text);

}  // namespace pampero::formats
