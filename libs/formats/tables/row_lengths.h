#pragma once

#include <span>
#include <vector>

#include "core/table.h"

/// How long each row of a table lasts, where they differ. An empty list stands for rows that all
/// last the table's interval.
namespace pampero::formats {

/// Finds where ascending stamps take up another spacing than the `usual` one, as after a logger was
/// set up anew. Twelve equal gaps in a row show it. Energy would be wrong over the wrong length, so
/// for it three do, if they are shorter, or lie at an end of a file that has lost no rows.
[[nodiscard]] std::vector<Duration> lengths_by_spacing(std::span<const Time> times, Duration usual,
                                                       bool stamped_at_start, bool is_energy);

/// Of periods whose lengths were read off the clock, in seconds. Sets the table's interval to the
/// usual one, and mends those that cross a change of clocks or end at "00:14".
[[nodiscard]] std::vector<Duration> lengths_as_stated(Table& starts,
                                                      std::span<const double> stated);

/// The rows, which are stamped at their ends, as means over `interval`. Its steps end at `phase`
/// after its multiples. Those that the rows cover too thinly are added to `thin`.
[[nodiscard]] Table at_one_interval(const Table& table, std::span<const Duration> lengths,
                                    Duration interval, Duration phase, std::vector<Time>& thin);

}  // namespace pampero::formats
