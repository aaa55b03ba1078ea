#pragma once

#include <vector>

#include "core/distribution.h"
#include "learn/neighbours.h"
#include "wind/readings.h"

namespace pampero::wind {

/// What a farm's power alone says of its future: climatology, and the reference of Nielsen et al.
struct References {
  Distribution climatology;
  /// At 1, 2, ... steps; zero beyond.
  std::vector<double> autocorrelations;
  /// Of the Nielsen forecast, by its value and its lead in steps.
  learn::NeighbourQuantiles errors;

  [[nodiscard]] bool empty() const { return !climatology.has_spread(); }

  /// a P + (1 - a) mean, with a the autocorrelation at `lead` steps, and the spread of its past
  /// errors. With no reading it is the climatology.
  [[nodiscard]] Distribution nielsen(double power, std::size_t lead) const;
};

/// For leads of up to `longest_lead` steps. The result is empty if there is no power.
[[nodiscard]] References fit_references(const Readings& readings, std::size_t longest_lead);

}  // namespace pampero::wind
