#pragma once

#include "learn/mlp.h"
#include "station/series.h"

namespace pampero::station {

/// Chávez's (2014) nonlinear autoregression: the next step from the last two, through six logistic
/// units. Later steps feed on earlier outputs. Night is cut out of the series.
struct Nar {
  learn::Mlp network;
  bool on_index = true;  ///< Otherwise it models the readings themselves, as the thesis does.

  /// The index at each step after `origin`; missing with no reading to start from.
  [[nodiscard]] std::vector<double> predict(const Series& series, std::size_t origin) const;
};

struct NarOptions {
  std::size_t window = 1000;  ///< The newest steps of daylight that it learns from.
  bool bayesian = true;
  bool on_index = true;
};

/// Gaps of up to three steps are interpolated. Nothing is returned for fewer than 100 examples.
[[nodiscard]] std::optional<Nar> fit_nar(const Series& series, const NarOptions& options = {});

}  // namespace pampero::station
