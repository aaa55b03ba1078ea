#pragma once

#include <filesystem>

#include "tools/simulation/abi_scan.h"
#include "tools/simulation/scene.h"

namespace pampero::simulation {

/// Writes a scan of the scene into `folder` in NOAA's format and under its name, and returns the
/// path. The file appears only once it is whole, and its title says that it is simulated.
std::filesystem::path write_abi_file(const Scene& scene, const AbiScan& scan,
                                     const std::filesystem::path& folder);

}  // namespace pampero::simulation
