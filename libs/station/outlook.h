#pragma once

#include <array>
#include <span>

#include "core/prediction.h"
#include "core/time.h"

namespace pampero::station {

inline constexpr std::array kLevels{0.005, 0.025, 0.05, 0.1, 0.2,  0.3,   0.4,  0.5,
                                    0.6,   0.7,   0.8,  0.9, 0.95, 0.975, 0.995};

/// A forecast of one step's clear-sky index.
struct Outlook {
  double mean = kMissing;
  std::array<double, kLevels.size()> quantiles{};

  [[nodiscard]] double median() const { return quantiles[7]; }
  /// The ends of the central 80%.
  [[nodiscard]] double low() const { return quantiles[3]; }
  [[nodiscard]] double high() const { return quantiles[11]; }

  /// Moves the mean and the quantiles alike.
  void shift(double by);
  /// Puts the quantiles in order, and everything between 0 and kLargestIndex.
  void tidy();

  /// In the unit of `clear`, with quantiles at `levels`.
  [[nodiscard]] Prediction times(double clear, std::span<const double> levels) const;
};

/// The mean index of a mid-latitude site, for one of which nothing is known.
inline constexpr double kUsualIndex = 0.7;
/// The deviation of the index about it.
inline constexpr double kUsualDeviation = 0.3;

/// The usual autocorrelation of the index: exp(-(lead / 12 h)^0.6).
[[nodiscard]] double usual_correlation(Duration lead);

/// A distribution of the usual shape (logit-normal), for a forecast that comes with none. `error`
/// is about its deviation at a middling index; it narrows and leans towards either end.
[[nodiscard]] Outlook usual_outlook(double mean, double error);

/// Persistence of `index` that fades to kUsualIndex: what a meter allows before anything is fitted.
[[nodiscard]] double fading_index(double index, Duration lead);
[[nodiscard]] double fading_error(Duration lead);

/// Another forecast as an index of `clear`. Its quantiles are extended to kLevels as a normal
/// distribution's would be; with fewer than two it gets the usual shape, at `error`.
[[nodiscard]] Outlook outlook_of(const Prediction& prediction, std::span<const double> levels,
                                 double clear, double error);

}  // namespace pampero::station
