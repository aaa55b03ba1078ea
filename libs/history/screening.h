#pragma once

#include <span>
#include <string_view>

#include "config/config.h"
#include "core/table.h"
#include "pampero/v1/models.pb.h"
#include "quality/flags.h"

namespace pampero::history {

/// Whether each reading of a column is good. Models, fallbacks and scores all ask here.
[[nodiscard]] quality::Flags screen(const config::Site& site, const Table& rows,
                                    std::string_view column);

/// Whether a power reading shows what the plant could give: it is good, or the plant was off.
[[nodiscard]] inline bool is_believed(quality::Flag flag) {
  return flag == quality::Flag::kGood || flag == quality::Flag::kOff;
}

/// Whether a reading is stuck depends on those this far to either side of it.
[[nodiscard]] Duration reach_of_screening(const config::Site& site);

/// Adds the rows that have a reading, and how many each step of quality control removed.
void count_removals(const quality::Flags& flags, std::span<const quality::Flag> steps,
                    v1::FitSection& report);

}  // namespace pampero::history
