#pragma once

#include <optional>
#include <span>
#include <vector>

#include "wind/readings.h"

namespace pampero::wind {

/// Power against speed: linear between its points, flat beyond them, and zero past the cut-out.
struct PowerCurve {
  std::vector<double> speeds;  ///< Ascending.
  std::vector<double> powers;

  [[nodiscard]] bool empty() const { return speeds.empty(); }
  [[nodiscard]] double at(double speed, double cut_out_ms) const;
};

struct CurveFit {
  PowerCurve curve;
  std::size_t hidden_units = 0;
};

/// An MLP of tanh units (Erbetta 2010), fitted by Levenberg-Marquardt and tabulated over the speeds
/// that it has seen below the cut-out. Its size is chosen by fitting the first half of the readings
/// and trying the second. Nothing is returned if the speeds span too little to give a curve.
[[nodiscard]] std::optional<CurveFit> fit_power_curve(const Readings& readings, double cut_out_ms);

/// Blanks the readings that lie far from the curve, by the scatter at their speed, and counts them.
/// Too little power is curtailment or an outage, and takes both values out; too much is the
/// anemometer's fault, and takes the speed out.
std::size_t remove_outliers(Readings& readings, const PowerCurve& curve, double cut_out_ms);

}  // namespace pampero::wind
