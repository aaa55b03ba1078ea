#pragma once

#include <fmt/format.h>

#include "pampero/v1/models.pb.h"
#include "quality/mend.h"

namespace pampero::chain {

/// Says what a fit left out, or scaled, for the plant's own troubles.
inline void note_mending(const quality::Mending& mending, v1::FitSection& section) {
  for (const auto& [reason, count] :
       {std::pair{"under a limit that no setpoint shows", mending.held},
        std::pair{"in an outage, or what may be the start of one", mending.in_trouble}}) {
    if (count == 0) continue;
    v1::Removal& removal = *section.add_removals();
    removal.set_reason(reason);
    removal.set_count(static_cast<std::int64_t>(count));
  }
  for (const quality::Spell& change : mending.lasting) {
    section.add_notes(fmt::format(
        "Since {} it gives {:.0f}% of what it did; the earlier readings are scaled to that.",
        format_time(change.from), 100 * change.share));
  }
}

}  // namespace pampero::chain
