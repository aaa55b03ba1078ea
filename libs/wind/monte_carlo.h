#pragma once

#include <span>
#include <vector>

#include "core/distribution.h"
#include "core/random.h"
#include "wind/farm.h"

/// The weather model's past errors, drawn again and passed through the curve (Erbetta 2010).
namespace pampero::wind {

/// One past error of the forecast speed.
struct SpeedError {
  double forecast = 0;
  Duration lead{0};
  double error = 0;  ///< Measured - forecast.
};

/// Errors in bins of 1 m/s of forecast speed by 6 hours of lead. The outer bins are open.
struct SpeedErrors {
  struct Bin {
    std::vector<double> errors;  ///< Equally likely.
    double bandwidth = 0;        ///< The half width of the Epanechnikov kernel, 2.345 σ N^(-1/5).
  };

  std::size_t speed_bins = 0;
  std::vector<Bin> bins;  ///< By lead, then speed.

  [[nodiscard]] bool empty() const { return bins.empty(); }
  [[nodiscard]] const Bin& bin(double speed, Duration lead) const;
};

/// A bin with too few errors borrows from its neighbours, the nearest first.
[[nodiscard]] SpeedErrors fit_speed_errors(std::span<const SpeedError> errors);

/// The deviation of a typical weather model's error in hub-height speed, for a farm whose own is
/// not known: 1.8 m/s at first, and 0.3 m/s more for each day of lead.
[[nodiscard]] double typical_speed_error(Duration lead);

/// The power that `farm.draws` speeds around the forecast one give. With no `errors`, they are
/// normal, with the typical deviation.
[[nodiscard]] Distribution draw_power(double speed, Duration lead, const SpeedErrors& errors,
                                      const PowerCurve& curve, const Farm& farm, Random& random);

}  // namespace pampero::wind
