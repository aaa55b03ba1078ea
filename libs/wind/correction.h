#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "learn/linear.h"
#include "wind/learners.h"

/// The second stage of `auto`: the errors of the last hours carry on into the next ones.
namespace pampero::wind {

/// An older reading corrects nothing.
inline constexpr Duration kOldestUsefulReading = std::chrono::hours{6};
/// "Yesterday's run" is the newest that was issued at least this long before.
inline constexpr Duration kYesterday = std::chrono::hours{24};

/// A run beside the first stage's estimates for it.
struct EstimatedRun {
  const Run* run = nullptr;
  std::span<const Estimate> estimates;

  [[nodiscard]] double mean_at(Time when) const;
};

/// Measured less estimated power, as known at an issue time.
struct RecentErrors {
  Time time;  ///< Of the newest reading.
  /// That reading against this run's nearest step and against yesterday's run, and the mean
  /// error of yesterday's run over the last day.
  std::array<double, 3> errors{};
};

/// Nothing is returned without a fresh reading. `yesterday` may have no run.
[[nodiscard]] std::optional<RecentErrors> recent_errors(const Readings& readings, Time issue_time,
                                                        EstimatedRun today, EstimatedRun yesterday);

struct Correction {
  /// Of each recent error, fading at several rates.
  learn::LinearModel model;
  /// The RMS error with the correction over that without, by hours since the reading.
  std::vector<double> hours;
  std::vector<double> narrowing;

  /// Moves the estimate's mean, and narrows its spread.
  [[nodiscard]] Estimate apply(Estimate estimate, const RecentErrors& recent, Time when) const;
};

struct CorrectionCase {
  RecentErrors recent;
  Time when;
  double error = 0;  ///< Measured less estimated.
};

/// With no cases, the correction changes nothing.
[[nodiscard]] Correction fit_correction(std::span<const CorrectionCase> cases);

}  // namespace pampero::wind
