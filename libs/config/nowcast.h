#pragma once

#include <optional>

#include "core/time.h"
#include "motion/block_matching.h"
#include "nowcast/options.h"

namespace pampero::config {

class Section;

/// How a region's scans are turned into forecasts.
struct Nowcast {
  /// The longest interval over which motion is found. None means 30 minutes or two steps,
  /// whichever is longer.
  std::optional<Duration> max_scan_gap;
  /// Its method, step and reach come from the region.
  nowcast::RunOptions run;
  /// Whether `farneback-blend` takes the weights that `fit` found, where there are any.
  bool fitted_blend = true;
  motion::BlockOptions blocks;
};

[[nodiscard]] Nowcast read_nowcast(Section& region);

}  // namespace pampero::config
