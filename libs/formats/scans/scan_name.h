#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/time.h"

namespace pampero::formats {

/// What the name of one of NOAA's single-band ABI files says.
struct AbiName {
  bool level2 = false;  ///< CMIP, as against L1b radiances.
  std::string sector;   ///< "F" (full disk), "C" (CONUS), "M1" or "M2" (mesoscale).
  int band = 0;
  int satellite = 0;  ///< 16 for GOES-16.
  Time start;
};

/// Reads "OR_ABI-L2-CMIPF-M6C02_G19_s20251001200205_e..._c....nc". None for any other name.
[[nodiscard]] std::optional<AbiName> parse_abi_name(std::string_view file_name);

/// Throws InputError, naming the band, unless it is 1, 2 or 3.
void require_visible_band(int band);

}  // namespace pampero::formats
