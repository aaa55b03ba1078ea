#pragma once

#include <algorithm>

#include "config/config.h"

namespace pampero::history {

/// What a forecast may know. It depends on these two times alone, never on how far the store has
/// come, so a service that lags gives what a backtest does.
struct Moment {
  Time issue_time;
  /// When the input that it is issued for was due: its stamp and its source's `delay`.
  Time known_time;

  /// The stamp of the last reading that it may use.
  [[nodiscard]] Time readings_until(const config::Site& site) const {
    return site.measurements ? std::min(issue_time, known_time - site.measurements->delay)
                             : issue_time;
  }

  bool operator==(const Moment&) const = default;
};

}  // namespace pampero::history
