#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "learn/committee.h"
#include "learn/linear.h"
#include "weather/learner.h"

namespace pampero::weather {

/// The second stage of `auto`: the errors of the last hours carry on into the next ones.

/// "Yesterday's run" is the newest that was issued at least this long before.
inline constexpr Duration kYesterday = std::chrono::hours{24};

/// The runs that a forecast looks at. Only the first must be there.
struct RunsAtHand {
  const Estimates* newest = nullptr;
  const Estimates* before = nullptr;
  const Estimates* yesterday = nullptr;
};

/// Measured less estimated index, as known at an issue time.
struct RecentErrors {
  Time time;  ///< Of the newest reading.
  double index = 0;
  double scale = 1;
  double change = 0;  ///< Since the reading before.
  double swings = 0;  ///< The mean size of the last few changes.
  /// The newest reading against the newest run and against yesterday's, and the mean error of
  /// yesterday's over the last day. Then, by the newest run that covers them: the reading before,
  /// and the means over the last three hours and the last day.
  std::array<double, 6> errors{};
};

/// Nothing is returned without a reading in the last day.
[[nodiscard]] std::optional<RecentErrors> recent_errors(const Observed& observed, Time issue_time,
                                                        const RunsAtHand& runs);

struct Correction {
  static constexpr std::size_t kTerms = 28;
  static constexpr std::size_t kInputs = 20;

  /// Of each recent error, fading at several rates.
  learn::LinearModel model;
  /// The RMS error with that over the one without, by hours since the reading.
  std::vector<double> hours;
  std::vector<double> narrowing;
  /// What the straight lines miss in the first hours. It may be empty.
  learn::Committee refinement;
  double trust = 0;

  /// Moves the estimate of one step of a run, and narrows it.
  [[nodiscard]] Distribution apply(const Estimates& run, std::size_t step,
                                   const RecentErrors& recent) const;
  [[nodiscard]] double narrowing_after(Duration since_reading) const;
};

struct CorrectionCase {
  RecentErrors recent;
  const Estimates* run = nullptr;
  std::size_t step = 0;
  double index = 0;  ///< That came.
};

struct CorrectionFit {
  Correction correction;
  /// For each case, what a refinement that had not seen its days gives.
  std::vector<Distribution> out_of_fold;
};

/// With no cases, the correction changes nothing.
[[nodiscard]] CorrectionFit fit_correction(std::span<const CorrectionCase> cases, bool refine);

}  // namespace pampero::weather
