#pragma once

#include <filesystem>

#include "core/time.h"

namespace pampero::config {

class Section;

/// Where a region's scans come from, and which part of them it covers.
struct Images {
  std::filesystem::path folder;
  /// How long after its slot a scan arrives, for backtests.
  Duration delay{0};
};

[[nodiscard]] Images read_images(Section& region);

}  // namespace pampero::config
