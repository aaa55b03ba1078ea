#pragma once

#include <filesystem>
#include <optional>

#include "tools/simulation/abi_scan.h"
#include "tools/simulation/scene.h"

namespace pampero::simulation {

struct Simulation {
  SceneOptions scene;
  ScanOptions scan;
  /// The first slot: 2025-11-15T14:00:00Z, late on a spring morning in Uruguay.
  Time start = from_seconds(1'763'215'200);
  int scans = 6;
  Duration every = std::chrono::minutes{10};
  /// Made-up PV plants in place of the twelve Uruguayan ones.
  std::optional<int> plants;
  /// Spreads them over all of a full disk, as one region.
  bool across_disk = false;
  int wind_farms = 0;
  bool meters = false;   ///< A pyranometer and a power meter at each PV plant.
  bool weather = false;  ///< A weather model's GHI at each PV plant.
  /// How far before the first scan the tables begin. They end with the last.
  Duration history = std::chrono::days{28};
};

/// Writes the scans into `folder`/images, beside any that are there.
void write_scans(const Simulation& simulation, const std::filesystem::path& folder);

/// Writes `folder`/pampero.yaml and the tables that it names, and returns its path.
std::filesystem::path write_configuration(const Simulation& simulation,
                                          const std::filesystem::path& folder);

}  // namespace pampero::simulation
