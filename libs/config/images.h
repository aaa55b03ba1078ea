#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/time.h"
#include "imagery/grid.h"

namespace pampero::config {

class Section;

/// NOAA's open buckets of GOES files, or a mirror with the same keys.
struct Buckets {
  /// For each slot, the first that has the scan is used.
  std::vector<std::string> names;
  std::string endpoint = "https://s3.amazonaws.com";
  std::string product = "ABI-L2-CMIPF";
  int band = 2;
  /// How far back scans are fetched, after an outage or at the first start.
  Duration catch_up = std::chrono::hours{2};
  /// How long a download stays on disk.
  Duration keep = std::chrono::hours{1};
};

/// Where a region's scans come from, and which part of them it covers.
struct Images {
  std::filesystem::path folder;
  /// How long after its slot a scan arrives, for backtests.
  Duration delay{0};
  /// None covers the whole image.
  std::optional<imagery::Bounds> bounds;
  /// Read around the bounds, for the cloud that will flow in.
  double margin_km = 300;
  /// Of the working grid, at the nadir.
  double pixel_km = 1;
  /// Their scans are downloaded into `folder`.
  std::optional<Buckets> s3;
};

[[nodiscard]] Images read_images(Section& region);

}  // namespace pampero::config
