#pragma once

#include <string>
#include <vector>

#include "pampero/v1/frames.pb.h"
#include "service/codec.h"
#include "tests/support/files.h"
#include "tools/simulation/abi_file.h"

namespace pampero::ingest_service {

inline Time on_the_day(const std::string& time) { return testing::at("2025-11-15T" + time + "Z"); }

/// Writes a simulated scan of 32 × 32 pixels.
inline std::filesystem::path small_scan(const std::filesystem::path& folder,
                                        const std::string& slot,
                                        simulation::ScanOptions options = {}) {
  static const simulation::Scene scene({});
  options.size = 32;
  return write_abi_file(scene, {options, scene.options().centre, on_the_day(slot)}, folder);
}

/// A configuration of the region "r", with its scans in `folder`/images.
inline std::string region_yaml(const testing::Scratch& folder, const std::string& more = "") {
  return "regions:\n- id: r\n  images: " + (folder.path() / "images").string() + "\n  " + more +
         "\nsites:\n- {id: s, kind: station, region: r, latitude: -32, longitude: -57.5}\n";
}

/// As "14:00".
inline std::vector<std::string> slots(const std::vector<v1::ScanFile>& scans) {
  std::vector<std::string> times;
  times.reserve(scans.size());
  for (const auto& scan : scans) {
    times.push_back(format_time(service::from_proto(scan.slot())).substr(11, 5));
  }
  return times;
}

}  // namespace pampero::ingest_service
