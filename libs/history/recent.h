#pragma once

#include <optional>
#include <vector>

#include "history/meter.h"
#include "history/moment.h"

namespace pampero::history {

/// A meter's series around one run: the readings that its methods look at, and the steps to come.
struct Recent {
  station::Series series;
  std::size_t origin = 0;
  /// The steps to come that have any light.
  std::vector<std::size_t> targets;
  std::optional<std::size_t> newest_value;  ///< By day or night.
  std::optional<std::size_t> newest_index;
  /// Whether a reading that should have come by now is missing, with the sun well up.
  bool interrupted = false;
};

[[nodiscard]] Recent read_recent(const store::Transaction& store, const Meter& meter,
                                 const Moment& moment, Time origin);

}  // namespace pampero::history
