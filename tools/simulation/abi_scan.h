#pragma once

#include <string>

#include "core/time.h"
#include "imagery/grid.h"

namespace pampero::simulation {

struct ScanOptions {
  int satellite = 19;  ///< 16 and 19 are GOES-East; 17 and 18 are GOES-West.
  int band = 2;
  bool level2 = true;  ///< CMIP, as against L1b radiances.
  /// The side of a square sector in the band's pixels. Zero is the full disk.
  int size = 1400;
  int chunk_rows = 226;
  int chunk_columns = 226;
  bool shuffle = true;
};

/// One scan as NOAA would describe it: its place in the fixed grid, its times and its packing.
struct AbiScan {
  struct Packing {
    float scale_factor;
    float add_offset;
    float kappa0;  ///< From radiance to reflectance factor.
    std::int16_t largest_count;
    std::int16_t fill;
  };

  /// Throws InputError when the satellite cannot see `centre`, or the sector exceeds the disk.
  AbiScan(const ScanOptions& wanted, const Location& centre, Time slot);

  [[nodiscard]] std::string file_name() const;

  ScanOptions options;
  imagery::Grid grid;
  Time start;
  Time end;
  float wavelength_microns;
  Packing packing;
};

}  // namespace pampero::simulation
