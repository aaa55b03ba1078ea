#pragma once

#include <span>
#include <vector>

#include "wind/run.h"

namespace pampero::wind {

/// The other farm's run of the same issue time, if it reaches as far as the farm's own; or null.
/// `others` are in order of issue time.
[[nodiscard]] const Run* matching_run(const Run& own, std::span<const Run> others);

/// The places of up to `most` candidates whose forecast wind says something of the farm's, the
/// most correlated first. Those that lack many of its runs are passed over, as are those whose
/// weather repeats the farm's or a chosen one's.
[[nodiscard]] std::vector<std::size_t> choose_neighbours(
    std::span<const Run> own, std::span<const std::vector<Run>> candidates, std::size_t most);

}  // namespace pampero::wind
