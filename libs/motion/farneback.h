#pragma once

#include "motion/field.h"
#include "motion/scan_pair.h"

namespace pampero::motion {

/// Farnebäck's optical flow at every pixel, with the settings that Alonso-Suárez, Marchesoni,
/// Dovat and Laguarda tuned for GOES over Uruguay.
[[nodiscard]] Field farneback(const ScanPair& scans);

}  // namespace pampero::motion
