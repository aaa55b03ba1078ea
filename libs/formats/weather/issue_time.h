#pragma once

#include <vector>

#include "core/table.h"
#include "formats/tables/readings.h"

namespace pampero::formats {

/// Gives issue times to those of one model's files that have none. A file is one run, which starts
/// at the time in `options`; or else at the UTC date and hour in its name
/// ("run-2026-03-02T06.json", "gfs_2026030206.csv"); or else, with a warning, at its first time.
///
/// What cannot be part of a run is taken out and returned as history, all under one issue time
/// before its first row: a series that is longer than any model's run, and the days before the
/// earliest run's start (`past_days`).
[[nodiscard]] std::vector<Readings> supply_issue_times(std::vector<Readings>& files,
                                                       const TableOptions& options,
                                                       Findings& findings);

/// Cuts a history into a run for each UTC day on which none of `runs` starts. Each reaches
/// `horizon` past its day.
[[nodiscard]] Table daily_runs(const Table& history, const Table& runs, Duration horizon);

}  // namespace pampero::formats
