#pragma once

#include <filesystem>
#include <span>

#include "pampero/v1/scores.pb.h"

namespace pampero::formats {

/// Writes scores.csv: for each card, a row for each lead and one for `all`. `with_costs` adds the
/// column imbalance_cost_per_mwh.
void write_scores(const std::filesystem::path& path, std::span<const v1::Scorecard> scorecards,
                  bool with_costs = false);

}  // namespace pampero::formats
