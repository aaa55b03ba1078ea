#pragma once

#include <span>
#include <vector>

#include "core/table.h"
#include "formats/tables/readings.h"

/// Energy counters, which hold the total so far.
namespace pampero::formats {

/// Whether a column of energy is a counter, by its values in the order of time and by its header.
/// Throws InputError when it could be either.
[[nodiscard]] bool is_counter(const Table& table, const ReadColumn& column, const Readings& file);

/// Replaces a counter's readings with their rise in an hour. A roll-over at a power of ten, 2^16
/// or 2^32 is bridged. A reset, a jump, a stray reading and a gap leave a value missing, and are
/// counted in `findings`. `lengths` is as in row_lengths.h.
void to_hourly_rises(Table& table, std::span<const Duration> lengths, const ReadColumn& column,
                     const Readings& file, Findings& findings);

}  // namespace pampero::formats
