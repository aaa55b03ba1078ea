#pragma once

#include <map>
#include <optional>

#include "scores/card.h"
#include "wind/model.h"

namespace pampero::wind {

/// How the methods do on the last fifth of a history, after a fit on the rest. All are scored on
/// the same steps, in shares of capacity, with Nielsen's forecast as the reference.
struct Comparison {
  Time test_from;
  std::size_t runs = 0;
  std::map<Method, scores::Card> forecast_wind;
  /// With the measured wind in place of the forecast one, which leaves the model's own error.
  std::map<Method, scores::Card> known_wind;
};

/// `auto` takes part only if it is the `method`. Nothing is returned if the history is too short.
[[nodiscard]] std::optional<Comparison> compare_methods(const Farm& farm, Method method,
                                                        const History& history);

}  // namespace pampero::wind
