#pragma once

#include "formats/tables/readings.h"

namespace pampero::formats {

/// Makes one run of weather that has no issue times. It starts at the time in `options`; or else at
/// the UTC date and hour in the file's name ("run-2026-03-02T06.json", "gfs_2026030206.csv"); or
/// else, with a warning, at its first time.
void supply_issue_time(Readings& weather, const TableOptions& options, Findings& findings);

}  // namespace pampero::formats
