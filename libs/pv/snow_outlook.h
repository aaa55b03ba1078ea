#pragma once

#include <span>
#include <vector>

#include "core/table.h"
#include "pv/plant.h"
#include "sun/clear_sky.h"

namespace pampero::pv {

/// Whether the run has `snowfall` or `snow_depth`.
[[nodiscard]] bool tells_of_snow(const Table& run);

/// Whether earlier runs could matter: this one tells of snow, and begins neither on bare ground
/// nor, if it has no depth, in a warm spell.
[[nodiscard]] bool may_begin_under_snow(const Table& run);

/// The power that a plant loses to snow, along a weather run. Each array has its own `SnowCover`.
/// Where `snowfall` is missing, a rise in `snow_depth` stands for it. Snow that only lies on the
/// ground covers nothing.
class SnowOutlook {
 public:
  /// No snow.
  SnowOutlook() = default;

  /// `earlier` runs, oldest first, tell what fell before `run` began; each time is taken from the
  /// newest that reaches back to it. The panels are clean at the start of the oldest.
  SnowOutlook(const Plant& plant, const Location& location, const sun::Turbidity& turbidity,
              const Table& run, std::span<const Table> earlier = {});

  /// From 0 to 1, in the row that holds `time`. The last row's holds for one more day.
  [[nodiscard]] double loss_at(Time time) const;

 private:
  Time start_;
  std::vector<Time> ends_;
  std::vector<double> losses_;
};

}  // namespace pampero::pv
